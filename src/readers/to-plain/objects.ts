// The writers of models, of `objectOf` and of `field`.
import type { DefinitionOf, ObjectDefinition, Resolver } from '../../core/definition';
import { nameOf } from '../../core/inspect';
import { isInstance, prototypeOf } from '../../engine/call';
import { isRecord, type Fields } from '../../engine/input-access';
import { dataWith, hasPlainPrototype, isContainer, merged, mergeInto } from './json-data';
import { layoutOf, valueOfMember, type Layout, type Member } from './layout';
import { isWrittenByOthers, readsSameValue } from './shared-fields';
import type { Writers } from './writers';
import { Unwritable, type Write, type Writing } from './writing';

export function fieldWriter({ at, token }: DefinitionOf<'field'>, writers: Writers): Write {
  const write = writers.of(token);
  return (value, writing) => {
    writing.path[writing.enter(undefined, 1)] = at.at(-1) ?? '';
    const written = write(value, writing);
    writing.leave();
    return dataWith(at, written);
  };
}

export function objectWriter(definition: ObjectDefinition, writers: Writers): Write {
  const { type } = definition;
  const layout = layoutOf(definition, writers);
  const { members, tags, isFlat } = layout;
  const flatTags = tags.map(({ at, tag }) => ({ key: String(at[0]), tag }));
  const flatMembers = members.map(({ name, at, write }) => ({ name, key: String(at[0]), write }));
  const prototype = prototypeOf(type);
  const lossesOf = lossCounter(definition, layout);

  return (given, writing) => {
    if (prototype ? !isInstance(given, prototype) : !isRecord(given, false))
      return writing.wrongKind(type ? `an instance of ${nameOf(type)}` : 'an object', given);
    const value = given as Fields;
    const level = writing.enter(value, members.length);
    const outer = writing.enclosing;
    writing.enclosing = { outer, layout, value, level };
    let data: unknown;
    if (isFlat) {
      const flat: Record<string, unknown> = {};
      const { path } = writing;
      if (tags.length) for (const { key, tag } of flatTags) flat[key] = tag;
      for (const { name, key, write } of flatMembers) {
        path[level] = name;
        const written = write(value[name], writing);
        if (written !== undefined) flat[key] = written;
      }
      data = flat;
    } else data = writeMerged(layout, value, level, writers.resolver, writing);
    writing.enclosing = outer;
    writing.leave();
    if (writing.countsLosses) writing.losses += lossesOf(value);
    return data;
  };
}

/** Returns a function that counts how the object that the data builds would differ in its class and its keys. */
function lossCounter(
  { type, entries, computed }: ObjectDefinition,
  { membersByName }: Layout,
): (value: Fields) => number {
  // The other properties of a model come from its constructor, which runs again.
  if (type) return (value) => Number(Object.getPrototypeOf(value) !== type.prototype);
  const names = new Set([...entries, ...computed].map(({ name }) => name));
  const services = [...names].filter((name) => !membersByName.has(name));
  return (value) =>
    Number(!hasPlainPrototype(value)) +
    Object.getOwnPropertyNames(value).filter((key) => !names.has(key) && value[key] !== undefined).length +
    services.filter((name) => !(name in value)).length;
}

/** Writes entries that may share fields. The first entry to write a field wins, and the others must agree with it. */
function writeMerged(
  { members, tags }: Layout,
  value: Fields,
  level: number,
  resolver: Resolver,
  writing: Writing,
): unknown {
  const pieces = new Map<Member, unknown>();
  const unwritable = new Map<Member, Unwritable>();
  let data: unknown;
  for (const member of members) {
    writing.path[level] = member.name;
    const written = writing.attempt(member.write, valueOfMember(member, value));
    if (written instanceof Unwritable) {
      if (written.fault !== 'token' || member.isComputed) throw written;
      unwritable.set(member, written);
      continue;
    }
    const piece = dataWith(member.at, written);
    pieces.set(member, piece);
    if (!isContainer(piece)) continue;
    if (isRecord(data, false)) mergeInto(data, piece);
    else data = merged(data ?? (Array.isArray(piece) ? [] : {}), piece);
  }
  for (const { at, tag } of tags) data = merged(data, dataWith(at, tag));
  data ??= {};

  for (const [member, reason] of unwritable)
    if (!isWrittenByOthers(member, [...pieces.keys()], value, data, resolver, writing)) throw reason;
  for (const [member, piece] of pieces) {
    writing.path[level] = member.name;
    if (!member.isComputed && !readsSameValue(member.token, piece, data, resolver, writing))
      writing.refuse(
        'another entry writes a field that this entry reads, and this entry would build another value from it. ' +
          'Put the entry that keeps the input unchanged first, or read the field only once',
      );
  }
  return data;
}
