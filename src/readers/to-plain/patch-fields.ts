// A patch is an object with the option `partial`. Its build runs an entry only if the input has a field that the entry
// reads, and the entry is then called "sent". This file applies the same rule to the data that `toPlain` writes.
import type { Entry, Resolver } from '../../core/definition';
import type { Path, Token } from '../../core/types';
import { isObject } from '../../core/values';
import { isLeftOut } from '../hidden';
import { knownKeys } from '../known-keys';
import { ignoresInput, receiversOf } from '../receivers';
import { nullCanStandForAbsent } from './absent-values';
import { dataAt } from './json-data';

/**
 * Returns a function that tells whether some data has any of the fields that the entry reads. Returns `undefined` if a
 * build runs the entry whatever the data has, as it does for a service.
 */
export function sentTest(
  { given, token }: Entry,
  resolver: Resolver,
): ((data: unknown) => boolean) | undefined {
  if (ignoresInput(given, resolver)) return undefined;
  const reader = receiversOf(token, resolver).at(-1)?.definition;
  const hasAny = (paths: readonly Path[]) => (data: unknown) =>
    paths.some((path) => dataAt(data, path) !== undefined);
  if (reader?.kind === 'field') return hasAny([reader.at, ...reader.aliases]);
  const { keys, all } = knownKeys({ kind: 'alias', token }, resolver);
  if (all) return (data) => isObject(data) && Object.keys(data).length > 0;
  return keys.size ? hasAny(Array.from(keys, (key) => [key])) : undefined;
}

/**
 * Returns the path of a field that the token reads, and in which `null` builds the same value as a missing field.
 * Writing `null` there makes a build of the patch run the entry, without changing the entry's value.
 */
export function clearableField(token: Token, resolver: Resolver): Path | undefined {
  const { definition, schema } = receiversOf(token, resolver).at(-1) ?? {};
  if (schema) return undefined;
  if (definition?.kind === 'inherited')
    return nullCanStandForAbsent(definition.token, resolver) ? [definition.name] : undefined;
  const readers =
    definition?.kind === 'object' && !definition.partial
      ? definition.entries
          .filter((entry) => !isLeftOut(entry, resolver))
          .map((entry) => resolver.resolve(entry.token).definition)
      : [definition];
  for (const reader of readers)
    if (reader?.kind === 'field' && nullCanStandForAbsent(reader.token, resolver)) return reader.at;
  return undefined;
}
