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
import { dataAt } from './json-data';
import type { Writers } from './writers';
import type { Write } from './writing';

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
  readonly isComputed: boolean;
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
  /** Whether each entry has an ordinary key to itself, so that nothing needs to be merged. */
  readonly isFlat: boolean;
}

/** One link in the chain of inputs around the position that is being written, innermost first. */
export type Enclosing = { readonly outer: Enclosing | undefined } & (
  | EnclosingObject
  /** A choice will add its tag under this key. */
  | { readonly tagKey: string }
  /** The data inside must not depend on anything further out. */
  | { readonly isBoundary: true }
);

export interface EnclosingObject {
  readonly layout: Layout;
  readonly value: Fields;
  /** The index in `Writing.path` of the entry that is being written. */
  readonly level: number;
}

export function layoutOf({ entries, computed, type }: ObjectDefinition, writers: Writers): Layout {
  const members = entries
    .filter(({ isService, isWriteOnly }) => !isService && !isWriteOnly)
    .map((entry) => memberOf(entry, writers))
    .concat(computed.map((each) => computedMemberOf(each, writers)));
  const tags = type ? tagsOf(type, writers.resolver) : [];
  const keys = new Set([...members, ...tags].map(({ at }) => at[0]));
  const isFlat =
    [...members, ...tags].every(({ at }) => at.length === 1) &&
    new Set(members.map(({ at }) => at[0])).size === members.length &&
    members.every(({ aliases }) => aliases.every(([key]) => !keys.has(String(key)))) &&
    [...keys, ...members.map(({ name }) => name)].every(
      (key) => typeof key === 'string' && !(key in Object.prototype),
    );
  return { members, membersByName: new Map(members.map((member) => [member.name, member])), tags, isFlat };
}

/** Returns the value of an entry. A member of `Object.prototype`, such as `toString`, is no value. */
export function valueOfMember({ name }: Member, object: Fields): unknown {
  return name in Object.prototype ? dataAt(object, [name]) : object[name];
}

function memberOf({ name, token }: Entry, writers: Writers): Member {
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
    isComputed: false,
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
    isComputed: true,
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
