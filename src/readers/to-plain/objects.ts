// The writers of models, of `objectOf` and of the tokens that read a field.
import {
  familiesOf,
  type DefinitionOf,
  type Entry,
  type ObjectDefinition,
  type Resolver,
} from '../../core/definition';
import { nameOf } from '../../core/inspect';
import type { Class, Path, Tag } from '../../core/types';
import { isObject, propertyOf } from '../../core/values';
import { isInstance, prototypeOf } from '../../engine/call';
import { isRecord, type Fields } from '../../engine/input-access';
import { knownKeys } from '../known-keys';
import { dataAt, dataWith, isPiece, isSameData, merged, mergeInto } from './json-data';
import type { Writers } from './writers';
import { Unwritable, type FieldWriters, type Write, type Writing } from './writing';

export function fieldWriter({ at, token }: DefinitionOf<'field'>, writers: Writers): Write {
  const write = writers.of(token);
  return (value, writing) => {
    writing.path[writing.enter(undefined)] = at.at(-1) ?? '';
    const written = write(value, writing);
    writing.leave();
    return dataWith(at, written);
  };
}

/** Which input had the field is not known. It is written here, unless the nearest object that has it writes the same. */
export function inheritedWriter({ name, token }: DefinitionOf<'inherited'>, writers: Writers): Write {
  const write = writers.of(token);
  const sameData: Write = (pair) => isSameData(propertyOf(pair, 0), propertyOf(pair, 1));
  const pairs = new WeakMap<object, readonly unknown[]>();
  return (value, writing) => {
    const written = writing.once(write, value);
    for (let level = writing.depth - 2; level >= 0; level--) {
      const entry = writing.fields[level]?.(String(name));
      const outer =
        entry &&
        writing.attempt(
          (held) => writing.once(entry.write, held),
          propertyOf(writing.holders[level], entry.name),
        );
      if (outer === undefined) continue;
      if (!isObject(written)) return dataWith([name], written === outer ? undefined : written);
      // Many rows hold the one value, and it is compared once for all.
      const pair = pairs.get(written)?.[1] === outer ? pairs.get(written) : [written, outer];
      pairs.set(written, pair ?? []);
      return dataWith([name], writing.once(sameData, pair) ? undefined : written);
    }
    return dataWith([name], written);
  };
}

/** An entry that is written. */
interface Member {
  readonly name: string;
  /** Where its value goes. With no steps, what is written is a piece of the object itself. */
  readonly at: Path;
  readonly write: Write;
  /** The places that it reads. */
  readonly places: readonly Path[];
}

export function objectWriter({ entries, type }: ObjectDefinition, writers: Writers): Write {
  const members = entries
    .filter(({ isService, isWriteOnly }) => !isService && !isWriteOnly)
    .map((entry) => memberOf(entry, writers));
  const byKey = new Map(
    members
      .filter(({ at }) => at.length === 1)
      .reverse()
      .map((member) => [member.at[0], member]),
  );
  const fields: FieldWriters = (name) => byKey.get(name);
  const tags = type ? tagsOf(type, writers.resolver) : [];
  const keys = [...members.flatMap(({ at, name }) => [at[0], name]), ...tags.map(({ at }) => at[0])];
  // Mostly each entry has a field of its own, and nothing needs to be merged.
  const isFlat =
    byKey.size === members.length &&
    tags.every(({ at }) => at.length === 1) &&
    keys.every((key) => typeof key === 'string' && !(key in Object.prototype));
  const prototype = prototypeOf(type);

  return (value, writing) => {
    if (prototype ? !isInstance(value, prototype) : !isRecord(value, false))
      return writing.wrongKind(type ? `an instance of ${nameOf(type)}` : 'an object', value);
    const level = writing.enter(value, fields);
    const object = value as Fields;
    let data: unknown;
    if (isFlat) {
      const flat: Record<string, unknown> = {};
      for (const { at, tag } of tags) flat[at[0] ?? ''] = tag;
      for (const { name, at, write } of members) {
        writing.path[level] = name;
        const written = write(object[name], writing);
        if (written !== undefined) flat[at[0] ?? ''] = written;
      }
      data = flat;
    } else {
      const written = writeMembers(members, object, level, writing);
      data = tags.reduce((all, { at, tag }) => merged(all, dataWith(at, tag)), written);
    }
    writing.leave();
    return data ?? {};
  };
}

function memberOf({ name, token }: Entry, writers: Writers): Member {
  const { definition } = writers.resolver.resolve(token);
  if (definition.kind === 'field')
    return { name, at: definition.at, write: writers.of(definition.token), places: [definition.at] };
  const places = Array.from(knownKeys(definition, writers.resolver).keys, (key) => [key]);
  return { name, at: [], write: writers.of(token), places };
}

/** Where two entries read one place, the first that can write it does. */
function writeMembers(members: readonly Member[], value: Fields, level: number, writing: Writing): unknown {
  const failed = new Map<Member, Unwritable>();
  let data: unknown;
  for (const member of members) {
    const { name, at, write } = member;
    writing.path[level] = name;
    const written = writing.attempt(write, name in Object.prototype ? dataAt(value, [name]) : value[name]);
    if (written instanceof Unwritable) {
      if (!written.noWayBack) throw written;
      failed.set(member, written);
      continue;
    }
    const piece = dataWith(at, written);
    if (!isPiece(piece)) continue;
    if (isRecord(data, false)) mergeInto(data, piece);
    else data = merged(data ?? (Array.isArray(piece) ? [] : {}), piece);
  }
  for (const [{ places }, reason] of failed) {
    const others = members.flatMap((member) => (failed.has(member) ? [] : member.places));
    const isWritten = (place: Path): boolean =>
      others.some((other) => other.every((step, index) => String(step) === String(place[index])));
    if (!places.length || !places.every(isWritten)) throw reason;
  }
  return data;
}

/** The tags that lead to a class, from its outermost family down. */
function tagsOf(type: Class, resolver: Resolver): { at: Path; tag: Tag }[] {
  const tags: { at: Path; tag: Tag }[] = [];
  let variant = type;
  for (const { base, by } of familiesOf(type, resolver)) {
    const [tag] = [resolver.resolve(variant).tag ?? []].flat();
    if (tag !== undefined && typeof by !== 'function') tags.unshift({ at: by, tag });
    variant = base ?? variant;
  }
  return tags;
}
