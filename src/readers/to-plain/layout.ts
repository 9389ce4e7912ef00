// The layout of a model or an `objectOf`: which field of the serialized data each property is written to, and where the
// variant tags go. A layout depends only on the token, so it is computed once and used for every value.
import {
  familiesOf,
  type ComputedValue,
  type Entry,
  type ObjectDefinition,
  type Resolver,
} from '../../core/definition';
import type { Class, Path, Tag, Token } from '../../core/types';
import { hasProperty, type Fields } from '../../engine/input-access';
import { isLeftOut } from '../hidden';
import { knownKeys, type KnownKeys } from '../known-keys';
import { containsWriteOnly } from './hidden-entries';
import type { Writers } from './writers';
import type { Write, Writing } from './writing';

/** A property that `toPlain` writes: either an entry of the object, or a value of its option `computed`. */
export interface Member {
  readonly name: string;
  /** The token that a build runs on the object's whole input, such as `field('user_name', String)`. */
  readonly token: Token;
  /**
   * The path of the field to write, such as `['user_name']`. If it is empty, the member's data is merged into the
   * object's own data.
   */
  readonly at: Path;
  readonly aliases: readonly Path[];
  /** The token of the value at `at`, such as the `String` in `field('user_name', String)`. */
  readonly valueToken: Token;
  readonly write: Write;
  /** The entry, or `undefined` for a computed value. */
  readonly entry: Entry | undefined;
  /**
   * Set only for the entries of a patch (an object with the option `partial`). A build of a patch skips each entry
   * whose field is missing. Given the data written for the whole object, this returns whether a build might find this
   * entry's field, either in that data or, for an `inherited` entry, in an enclosing object.
   */
  readonly mayBeSent?: (data: unknown, writing: Writing) => boolean;
  /** Returns the keys that `valueToken` reads. */
  readonly reads: () => KnownKeys;
  /** For an `inherited` entry, the field's key and the writer of the field's value. */
  readonly inherited: { readonly key: string; readonly write: Write } | undefined;
}

export interface Layout {
  readonly members: readonly Member[];
  readonly membersByName: ReadonlyMap<unknown, Member>;
  /**
   * The tags that make a build choose this model, each with the path of its field. There is one for each class family
   * (a base class whose subclass is chosen by a tag) that the model belongs to, outermost base class first.
   */
  readonly tags: readonly { readonly at: Path; readonly tag: Tag }[];
  /**
   * Whether each member writes a top-level key of its own, which no other member reads. The writer can then assign the
   * fields directly, which is faster than merging them.
   */
  readonly isFlat: boolean;
  /**
   * Returns whether a write-only entry may read this key. If so, the input of a later build may have the key although
   * `toPlain` does not write it.
   */
  readonly mayHideKey: (key: string) => boolean;
}

/**
 * Stands for the value of a property that is missing from a patch (an object with the option `partial`). In a patch, a
 * missing property differs from a property that is `undefined`.
 */
export const NOT_SENT = Symbol('not sent');

/**
 * One item of a linked list of the objects around the position that is being written, innermost first. The writer of
 * `inherited` walks this list to see which fields a build would find in the enclosing inputs.
 */
export type Enclosing = { readonly outer: Enclosing | undefined } & (
  | EnclosingObject
  /** A `oneOf` or a class family. It will add its tag under `tagKey` once the variant has been written. */
  | { readonly tagKey: string }
  /** Stops the search. The data inside may be reused at other positions, so it must not rely on outer objects. */
  | { readonly isBoundary: true }
);

export interface EnclosingObject {
  readonly layout: Layout;
  readonly value: Fields;
  /** The index at which `Writing.path` holds the name of this object's entry that is being written. */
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

/** Returns the tag of a model in each family above it, with the tag's path. The outermost family comes first. */
export function tagsOf(type: Class, resolver: Resolver): { at: Path; tag: Tag }[] {
  const tags: { at: Path; tag: Tag }[] = [];
  let variant = type;
  for (const { base, by } of familiesOf(type, resolver)) {
    const [tag] = [resolver.resolve(variant).tag ?? []].flat();
    if (tag !== undefined && typeof by !== 'function') tags.unshift({ at: by, tag });
    variant = base ?? variant;
  }
  return tags;
}
