// Where the entries and the tags of an object go in its data. This is worked out once, from the definitions.
import {
  familiesOf,
  type ComputedValue,
  type Entry,
  type ObjectDefinition,
  type Resolver,
} from '../../core/definition';
import type { Class, Path, Tag, Token } from '../../core/types';
import type { Fields } from '../../engine/input-access';
import { knownKeys, type KnownKeys } from '../known-keys';
import { containsWriteOnly, isLeftOut } from './hidden-entries';
import type { Writers } from './writers';
import type { Write, Writing } from './writing';

/** An entry or a computed value that is written. */
export interface Member {
  readonly name: string;
  /** The entry's token, which reads the input of the object. */
  readonly token: Token;
  /** The field that gets the data. If the path is empty, the data is merged into the object's own data. */
  readonly at: Path;
  readonly aliases: readonly Path[];
  /** The token that reads the value at `at`. */
  readonly valueToken: Token;
  readonly write: Write;
  /** The entry, or `undefined` for a computed value. */
  readonly entry: Entry | undefined;
  /** For an entry of a patch, returns whether a build of the object's data may run the entry. */
  readonly mayBeSent?: (data: unknown, writing: Writing) => boolean;
  /** Returns the keys that `valueToken` reads. */
  readonly reads: () => KnownKeys;
  /** For an `inherited` entry, the field's key and the writer of the field's value. */
  readonly inherited: { readonly key: string; readonly write: Write } | undefined;
}

export interface Layout {
  readonly members: readonly Member[];
  readonly membersByName: ReadonlyMap<unknown, Member>;
  /** The tags that lead to a model, from its outermost family down. */
  readonly tags: readonly { readonly at: Path; readonly tag: Tag }[];
  /** Whether each member writes one top-level key that no other member reads, so that nothing needs to be merged. */
  readonly isFlat: boolean;
  /** Returns whether the key may be a write-only field, which the input has and the data lacks. */
  readonly mayHideKey: (key: string) => boolean;
}

/** The value of an entry whose key a patch lacks. */
export const NOT_SENT = Symbol('not sent');

/** One link in the chain of inputs around the position that is being written, innermost first. */
export type Enclosing = { readonly outer: Enclosing | undefined } & (
  | EnclosingObject
  /** A `oneOf` or a family, which will add its tag to the data under this key. */
  | { readonly tagKey: string }
  /** The end of the search: the data is used in several places, so it must inherit nothing from further out. */
  | { readonly isBoundary: true }
);

export interface EnclosingObject {
  readonly layout: Layout;
  readonly value: Fields;
  /** The index in `Writing.path` of the entry that is being written. */
  readonly level: number;
}

export function layoutOf({ entries, computed, type }: ObjectDefinition, writers: Writers): Layout {
  const { resolver } = writers;
  const members = entries
    .filter((entry) => !isLeftOut(entry, resolver))
    .map((entry) => memberOf(entry, writers))
    .concat(computed.map((each) => computedMemberOf(each, writers)));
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
    (hiddenKeys ??= entries
      .filter(hidesFields)
      .map(({ token }) => knownKeys({ kind: 'alias', token }, resolver))).some(
      (known) => known.all || known.keys.has(key),
    );
  return { members, membersByName, tags, isFlat, mayHideKey };
}

/** Returns the value of a member, or `NOT_SENT` if the object is a patch that lacks the key. */
export function valueOfMember({ name, mayBeSent }: Member, object: Fields): unknown {
  if (mayBeSent && !hasProperty(object, name)) return NOT_SENT;
  return name in Object.prototype && !Object.hasOwn(object, name) ? undefined : object[name];
}

/**
 * Returns whether an object has a property or a getter. A member of `Object.prototype`, such as `toString`, is
 * neither.
 */
export function hasProperty(object: Fields, name: string): boolean {
  return name in Object.prototype ? Object.hasOwn(object, name) : name in object;
}

function memberOf(entry: Entry, writers: Writers): Member {
  const { name, token } = entry;
  const { resolver } = writers;
  const { definition } = resolver.resolve(token);
  const field = definition.kind === 'field' ? definition : { at: [], aliases: [], token };
  let reads: KnownKeys | undefined;
  return {
    name,
    token,
    at: field.at,
    aliases: field.aliases,
    valueToken: field.token,
    write: writers.of(field.token),
    entry,
    reads: () => (reads ??= knownKeys({ kind: 'alias', token: field.token }, resolver)),
    inherited:
      definition.kind === 'inherited'
        ? { key: String(definition.name), write: writers.of(definition.token) }
        : undefined,
  };
}

function computedMemberOf({ name, field, token }: ComputedValue, writers: Writers): Member {
  return {
    name,
    token,
    at: [field],
    aliases: [],
    valueToken: token,
    write: writers.of(token),
    entry: undefined,
    reads: () => knownKeys({ kind: 'alias', token }, writers.resolver),
    inherited: undefined,
  };
}

function tagsOf(type: Class, resolver: Resolver): Layout['tags'] {
  const tags: { at: Path; tag: Tag }[] = [];
  let variant = type;
  for (const { base, by } of familiesOf(type, resolver)) {
    const [tag] = [resolver.resolve(variant).tag ?? []].flat();
    if (tag !== undefined && typeof by !== 'function') tags.unshift({ at: by, tag });
    variant = base ?? variant;
  }
  return tags;
}
