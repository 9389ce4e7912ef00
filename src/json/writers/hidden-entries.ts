// What the writers need to know about the entries that they leave out: services and write-only entries.
import type { ObjectDefinition, Resolver } from '../../core/definition';
import { nameOf } from '../../core/inspect';
import { ownDefinitionOf, ownKeyOf } from '../../core/key-token';
import type { Token } from '../../core/types';
import { propertyOf } from '../../core/values';
import { printable } from '../../errors/text';
import { isLeftOut } from '../../queries/hidden';
import { readerOf } from '../../queries/receivers';
import { graphOf } from '../../queries/token-graph';
import { dataAt, dataWith, merged } from './json-data';
import type { Writing } from './writing';

/** Returns whether the token has a write-only entry at any depth. */
export function containsWriteOnly(token: Token, resolver: Resolver): boolean {
  return graphOf([token], resolver).some(({ definition }) => definition.kind === 'writeOnly');
}

/**
 * Returns a function that gives a copy of an object's data with its write-only values added. The copy is only for
 * internal checks, and must never be output, because it may contain secrets.
 */
export function writeOnlyRestorer(
  { entries }: ObjectDefinition,
  resolver: Resolver,
): (data: unknown, object: unknown) => unknown {
  const fields = entries
    .filter(({ isWriteOnly }) => isWriteOnly)
    .map(({ name, token }) => {
      const reader = readerOf(token, resolver);
      return { name, at: reader?.kind === 'field' ? reader.at : [] };
    });
  return (data, object) =>
    fields.reduce((sum, { name, at }) => merged(sum, dataWith(at, dataAt(object, [name]))), data);
}

/**
 * Returns a check for an instance of a subclass that is written with its parent model's token. The check refuses the
 * instance if the subclass has made a property write-only or a service, because the parent would expose that property.
 */
export function subclassCheck(
  { type, entries, computed }: ObjectDefinition,
  resolver: Resolver,
): (prototype: object, writing: Writing) => void {
  const passed = new WeakSet();
  return (prototype, writing) => {
    if (passed.has(prototype)) return;
    const subclass = propertyOf(prototype, 'constructor');
    const own = ownDefinitionOf(ownKeyOf(subclass, true));
    const written = new Set(
      [...entries.filter((entry) => !isLeftOut(entry, resolver)), ...computed].map(({ name }) => name),
    );
    const hidden =
      own?.kind === 'object' &&
      own.entries.find((entry) => written.has(entry.name) && isLeftOut(entry, resolver));
    if (hidden)
      writing.refuse(
        `${nameOf(subclass)} hides ${printable(hidden.name)}, but ${nameOf(type)} would write it. Write the value with the token ${nameOf(subclass)}`,
      );
    passed.add(prototype);
  };
}
