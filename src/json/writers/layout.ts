// The layout of a model or an `objectOf`: which field of the serialized data each property is written to, and where the
// variant tags go. A layout depends only on the token, so it is computed once and used for every value.
import {
  familiesOf,
  tagPathOf,
  type ComputedValue,
  type Entry,
  type ObjectDefinition,
  type Resolver,
} from '../../core/definition';
import type { Class, Path, Tag } from '../../core/types';
import { hasProperty, type Fields } from '../../engine/input-access';
import { isLeftOut } from '../../queries/hidden';
import { keysReadBy, type KnownKeys } from '../../queries/known-keys';
import { containsWriteOnly } from './hidden-entries';
import type { Member, ObjectLayout, Writers } from './writing';

/**
 * Stands for the value of a property that is missing from a patch (an object with the option `partial`). In a patch, a
 * missing property differs from a property that is `undefined`.
 */
export const NOT_SENT = Symbol('not sent');

export function layoutOf({ entries, computed, type }: ObjectDefinition, writers: Writers): ObjectLayout {
  const { resolver } = writers;
  const written = entries.filter((entry) => !isLeftOut(entry, resolver));
  const members = [...written, ...computed].map((each) => memberOf(each, writers));
  const tags = type ? tagsOf(type, resolver) : [];
  const keys = new Set([...members, ...tags].map(({ at }) => at[0]));
  const isFlat =
    [...members, ...tags].every(({ at }) => at.length === 1) &&
    new Set(members.map(({ at }) => at[0])).size === members.length &&
    members.every(({ aliases }) => aliases.every(([key]) => !keys.has(String(key)))) &&
    [...keys, ...members.map(({ name }) => name)].every(
      (key) => typeof key === 'string' && !(key in Object.prototype),
    );
  const membersByName = new Map(members.map((member) => [member.name, member]));
  const hidesFields = ({ name, token, isWriteOnly }: Entry): boolean => {
    const member = membersByName.get(name);
    const readsSameInput = !!member && !member.at.length && !member.inherited;
    return isWriteOnly || (readsSameInput && containsWriteOnly(token, resolver));
  };
  let hiddenKeys: KnownKeys[] | undefined;
  const mayHideKey = (key: string): boolean =>
    (hiddenKeys ??= entries.filter(hidesFields).map(({ token }) => keysReadBy(token, resolver))).some(
      (known) => known.all || known.keys.has(key),
    );
  return { members, membersByName, tags, isFlat, mayHideKey };
}

/** Returns the value of a member, or `NOT_SENT` if the object is a patch that lacks the key. */
export function valueOfMember({ name, mayBeSent }: Member, object: Fields): unknown {
  if (mayBeSent && !hasProperty(object, name)) return NOT_SENT;
  return name in Object.prototype && !Object.hasOwn(object, name) ? undefined : object[name];
}

/** Returns the member of an entry, or of a computed value. */
function memberOf(source: Entry | ComputedValue, writers: Writers): Member {
  const { name, token } = source;
  const { resolver } = writers;
  const { definition } = resolver.resolve(token);
  const isComputed = 'field' in source;
  const field =
    definition.kind === 'field' && !isComputed
      ? definition
      : { at: isComputed ? [source.field] : [], aliases: [], token };
  let reads: KnownKeys | undefined;
  return {
    name,
    token,
    at: field.at,
    aliases: field.aliases,
    valueToken: field.token,
    write: writers.of(field.token),
    entry: isComputed ? undefined : source,
    reads: () => (reads ??= keysReadBy(field.token, resolver)),
    inherited:
      definition.kind === 'inherited' && !isComputed
        ? { key: String(definition.name), write: writers.of(definition.token) }
        : undefined,
  };
}

/** Returns the tag of a model in each family above it, with the tag's path. The outermost family comes first. */
export function tagsOf(type: Class, resolver: Resolver): { at: Path; tag: Tag }[] {
  const tags: { at: Path; tag: Tag }[] = [];
  let variant = type;
  for (const family of familiesOf(type, resolver)) {
    const at = tagPathOf(family);
    const [tag] = [resolver.resolve(variant).tag ?? []].flat();
    if (tag !== undefined && at) tags.unshift({ at, tag });
    variant = family.base ?? variant;
  }
  return tags;
}
