// The writer of `fromParts`. `fromParts` takes values that are already built (the parts), and does not convert them. So
// the data must hold each part unchanged, under its entry's name. A part that JSON would change, such as a `Date`, is
// refused.
import type { DefinitionOf, Entry, Resolver } from '../../core/definition';
import { nameOf } from '../../core/inspect';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { isObject } from '../../core/values';
import { hasProperty, setKey } from '../../engine/input-access';
import { isInjected } from '../../queries/hidden';
import { graphOf } from '../../queries/token-graph';
import { Comparison } from './equality';
import { instanceCheck, lossCounter } from './object-checks';
import type { Write, Writers } from './writing';

/**
 * Returns the name and the value's token for each entry that is written for `fromParts`. That is every entry except
 * services and write-only entries.
 */
export function writtenParts(
  entries: readonly Entry[],
  resolver: Resolver,
): { name: string; token: Token }[] {
  return entries
    .filter(({ given, isWriteOnly }) => !isWriteOnly && !isInjected(given, resolver))
    .map(({ name, token }) => {
      const { definition } = resolver.resolve(token);
      return { name, token: hasFact(definition, 'readsField') ? definition.token : token };
    });
}

export function partsWriter(
  { token: owner, object, isCopy }: DefinitionOf<'parts'>,
  writers: Writers,
): Write {
  const { resolver } = writers;
  const checked = instanceCheck(object, resolver);
  const lossesOf = lossCounter(object, resolver);
  const parts = writtenParts(object.entries, resolver).map(({ name, token }) => ({
    name,
    write: writers.of(token),
    // The data of a nested object lacks its services, and `fromParts` would not inject them again. The comparison below
    // cannot detect that, because service properties are not enumerable, so detect it from the tokens.
    holdsService: graphOf([token], resolver).some(({ definition }) => definition.kind === 'service'),
  }));
  const names = new Set(object.entries.map(({ name }) => name));
  const computed = object.computed.map(({ name, field, token }) => ({
    name,
    field,
    write: writers.of(token),
  }));
  const fix = `Write the value with the token ${nameOf(owner)}`;

  return (given, writing) => {
    const value = checked(given, writing);
    const level = writing.enter(value, parts.length + computed.length);
    const { enclosing } = writing;
    // `fromParts` does not run the entries' tokens, so an `inherited` inside a part will not look in outer objects.
    // Hide those objects, so that no field is left out on the assumption that it will be inherited.
    writing.enclosing = undefined;
    const data: Record<string, unknown> = {};
    for (const { name, write, holdsService } of parts) {
      const isPresent = hasProperty(value, name);
      const part = isPresent ? value[name] : undefined;
      if (object.partial && !isPresent) continue;
      // In two cases, a part that is `undefined` cannot simply be left out. `fromParts(token, base)` would take the
      // part from `base` instead, and a patch (the option `partial`) would be built without the key.
      const needsKey = isCopy || object.partial;
      writing.path[level] = name;
      if (writing.mode.feedsEarlierStep) {
        if (part !== undefined || needsKey) setKey(data, name, part);
        continue;
      }
      if (part === undefined && needsKey)
        writing.refuse(`JSON cannot hold the undefined that fromParts() needs. ${fix}`);
      const written = write(part, writing);
      const comparison = writing.stateOf(partsWriter, () => new Comparison());
      if ((holdsService && isObject(part)) || !comparison.equal(written, part))
        writing.refuse(
          `fromParts() takes the part as it is, and JSON cannot hold this part. ${fix}`,
          'token',
        );
      if (written !== undefined) setKey(data, name, written);
    }
    for (const { name, field, write } of writing.mode.feedsEarlierStep ? [] : computed) {
      writing.path[level] = name;
      if (names.has(field))
        writing.refuse(`fromParts() would read the computed value as a part. ${fix}`, 'token');
      const written = write(hasProperty(value, name) ? value[name] : undefined, writing);
      if (written !== undefined) setKey(data, field, written);
    }
    writing.enclosing = enclosing;
    writing.leave();
    if (writing.mode.countsLosses) writing.losses += lossesOf(value, writing);
    return data;
  };
}
