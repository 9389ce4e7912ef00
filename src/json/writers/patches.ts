// Writes patches, which are objects with the option `partial`. In a patch, `{}` means "leave the name unchanged" and
// `{ name: undefined }` means "clear the name". So the first is written as `{}`, and the second as `{ "name": null }`.
import type { Entry, Resolver } from '../../core/definition';
import type { Path, Token } from '../../core/types';
import { isLeftOut } from '../../queries/hidden';
import { readerOf, receiversOf } from '../../queries/receivers';
import { sentTest } from '../../queries/sent';
import { nullCanStandForAbsent } from './absent-values';
import { containsWriteOnly } from './hidden-entries';
import { outerFieldState } from './inherited';
import { dataWith, merged } from './json-data';
import { NOT_SENT } from './layout';
import type { Member, ObjectLayout, Write, Writing } from './writing';

/** Returns the layout of a patch, given the layout that the object would have without `partial`. */
export function patchLayout(layout: ObjectLayout, resolver: Resolver): ObjectLayout {
  const members = layout.members.map((member) =>
    member.entry ? patchMember(member, member.entry, resolver) : member,
  );
  const membersByName = new Map(members.map((member) => [member.name, member]));
  return { ...layout, members, membersByName, isFlat: false };
}

function patchMember(member: Member, entry: Entry, resolver: Resolver): Member {
  const isSent = sentTest(entry, resolver);
  if (!isSent) return member;
  const { at, inherited } = member;
  const reader = readerOf(entry.token, resolver);
  const outerState = (writing: Writing): ReturnType<typeof outerFieldState> =>
    reader?.kind === 'inherited' ? outerFieldState(String(reader.name), writing) : 'absent';
  const clearable = clearableField(entry.token, resolver);
  const sendsWriteOnly = !at.length && containsWriteOnly(entry.token, resolver);

  const write: Write = (value, writing) => {
    if (value === NOT_SENT) return undefined;
    const data = member.write(value, writing);
    if ((at.length ? data !== undefined : isSent(data)) || outerState(writing) === 'present') return data;
    if (clearable) return at.length ? null : merged(dataWith(clearable, null), data);
    if (sendsWriteOnly) return data;
    return writing.refuse(
      'the patch has this key, but its value would be written as no field, and null builds something else. ' +
        'Leave the key out, or use optional() around a token that does not take null',
    );
  };
  return {
    ...member,
    write,
    mayBeSent: (data, writing) => isSent(data) || outerState(writing) !== 'absent',
    inherited: inherited && {
      key: inherited.key,
      write: (value, writing) => (value === NOT_SENT ? undefined : (inherited.write(value, writing) ?? null)),
    },
  };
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
