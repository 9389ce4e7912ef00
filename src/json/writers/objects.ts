// The writers of models, of `objectOf` and of `field`.
import type { DefinitionOf, ObjectDefinition, Resolver } from '../../core/definition';
import { isRecord, type Fields } from '../../engine/input-access';
import { quote } from '../../errors/text';
import { Comparison } from './equality';
import { dataAt, dataWith, isContainer, merged, mergeInto } from './json-data';
import { layoutOf, NOT_SENT, valueOfMember } from './layout';
import { instanceCheck, lossCounter } from './object-checks';
import { patchLayout } from './patches';
import { isWrittenByOthers, readsSameValue } from './shared-fields';
import { Unwritable } from './unwritable';
import type { Member, ObjectLayout, Write, Writers, Writing } from './writing';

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
  const { resolver } = writers;
  const fullLayout = layoutOf(definition, writers);
  const layout = definition.partial ? patchLayout(fullLayout, resolver) : fullLayout;
  const { members, tags, isFlat } = layout;
  const flatTags = tags.map(({ at, tag }) => ({ key: String(at[0]), tag }));
  const flatMembers = members.map(({ name, at, write }) => ({ name, key: String(at[0]), write }));
  const checked = instanceCheck(definition, resolver);
  const lossesOf = lossCounter(definition, resolver);

  return (given, writing) => {
    const value = checked(given, writing);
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
    } else data = writeMerged(layout, value, level, resolver, writing);
    writing.enclosing = outer;
    writing.leave();
    if (writing.mode.countsLosses) writing.losses += lossesOf(value, writing);
    return data;
  };
}

/**
 * Writes an object in which several entries may read the same field. Each entry's data is merged into the result, and
 * the first entry to write a field wins. The object is refused if another entry would then build a different value.
 */
function writeMerged(
  { members, tags }: ObjectLayout,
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
      if (written.fault !== 'token' || !member.entry) throw written;
      unwritable.set(member, written);
      continue;
    }
    if (!member.entry) {
      if (written === undefined) continue;
      if (Array.isArray(data))
        writing.refuse(
          'the entries read an array, which has no place for a computed value. Use a getter in place of computed',
          'token',
        );
    }
    const piece = dataWith(member.at, written);
    pieces.set(member, piece);
    if (!isContainer(piece)) continue;
    if (isRecord(data, false)) mergeInto(data, piece);
    else data = merged(data ?? (Array.isArray(piece) ? [] : {}), piece);
  }
  for (const { at, tag } of tags) data = merged(data, dataWith(at, tag));
  data ??= {};

  const writtenEntries = (): Member[] =>
    [...pieces.keys()].filter((member) => member.entry && valueOfMember(member, value) !== NOT_SENT);
  for (const [member, reason] of unwritable)
    if (!isWrittenByOthers(member, writtenEntries(), value, data, resolver, writing)) throw reason;
  for (const [member, piece] of pieces) {
    writing.path[level] = member.name;
    if (!member.entry) {
      if (!new Comparison().equal(dataAt(data, member.at), dataAt(piece, member.at)))
        writing.refuse(
          `the field ${quote(member.at[0])} of this computed value already has other data. Rename the computed value`,
        );
    } else if (valueOfMember(member, value) === NOT_SENT) {
      if (member.mayBeSent?.(data, writing))
        writing.refuse(
          'the patch lacks this key, but another entry or an enclosing object writes its field. Read the field only once',
        );
    } else if (!readsSameValue(member.token, piece, data, resolver, writing))
      writing.refuse(
        'another entry writes a field that this entry reads, and this entry would build another value from it. ' +
          'Put the entry that keeps the input unchanged first, or read the field only once',
      );
  }
  return data;
}
