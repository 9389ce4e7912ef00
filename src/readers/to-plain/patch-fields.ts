// The fields that decide whether an entry of a patch is sent. This mirrors the test that a build makes on its input.
import type { Entry, Resolver } from '../../core/definition';
import type { Path, Token } from '../../core/types';
import { isObject } from '../../core/values';
import { knownKeys } from '../known-keys';
import { ignoresInput, receiversOf } from '../receivers';
import { nullCanStandForAbsent } from './absent-values';
import { isLeftOut } from './hidden-entries';
import { dataAt } from './json-data';

/** Returns a test for data that has a field which the entry reads, or `undefined` if a build always runs the entry. */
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
 * Returns a field of the token in which `null` builds the same as no value. A patch uses it to mark the entry as
 * sent.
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
