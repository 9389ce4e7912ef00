// The writer of `inherited`. A product does not tell which input had the field. So the field is written in the
// entry's own object, unless a build would find the same data further out.
import type { DefinitionOf } from '../../core/definition';
import { quote } from '../../errors/text';
import { nullCanStandForAbsent } from './absent-values';
import { Comparison } from './equality';
import { dataAt, dataWith } from './json-data';
import { NOT_SENT, valueOfMember, type EnclosingObject, type Member } from './layout';
import type { Writers } from './writers';
import { Unwritable, type Write, type Writing, type Written } from './writing';

/** The result of a search when an enclosing input may have the field, but the field's data is not known. */
const UNKNOWN = Symbol('unknown');

export function inheritedWriter({ name, token }: DefinitionOf<'inherited'>, writers: Writers): Write {
  const write = writers.of(token);
  const nullIsAbsent = nullCanStandForAbsent(token, writers.resolver);

  return (value, writing) => {
    const written = writing.accept(writeSelfContained(write, value, writing));
    const outer = findOuterData(String(name), writing);
    if (written === undefined) {
      if (outer === undefined || (nullIsAbsent ? outer === null : outer === UNKNOWN))
        return dataWith([name], undefined);
      if (nullIsAbsent) return dataWith([name], null);
      writing.refuse(
        `the entry has no value, but would inherit the field ${quote(name)} of an enclosing object. Use optional() around a token that does not take null`,
      );
    }
    if (writing.stateOf(inheritedWriter, () => new Comparison()).equal(written, outer))
      return dataWith([name], undefined);
    // Nested self-contained data is not counted here, because the outermost `inherited` counts all of it.
    if (!selfContainedState(writing).depth && !writing.size.addData(written)) writing.refuseSize();
    return dataWith([name], written);
  };
}

/** Returns whether a build would find the field in an enclosing input, if the current entry left the field out. */
export function outerFieldState(key: string, writing: Writing): 'present' | 'absent' | 'unknown' {
  const outer = findOuterData(key, writing);
  if (outer === UNKNOWN) return 'unknown';
  return outer === undefined ? 'absent' : 'present';
}

function selfContainedState(writing: Writing): { depth: number } {
  return writing.stateOf(writeSelfContained, () => ({ depth: 0 }));
}

/** Writes a value so that the data inherits nothing from outside. Each value is written once, however many share it. */
function writeSelfContained(write: Write, value: unknown, writing: Writing): Written {
  const cache = writing.cacheOf<Written>(write);
  let written = cache.get(value);
  if (!written) {
    const { enclosing } = writing;
    const state = selfContainedState(writing);
    writing.enclosing = { outer: undefined, isBoundary: true };
    state.depth++;
    cache.set(value, (written = writing.measure(write, value, writing.countsLosses)));
    state.depth--;
    writing.enclosing = enclosing;
  }
  return written;
}

/** Returns the data that a build would find for the field if the current entry left the field out. */
function findOuterData(key: string, writing: Writing): unknown {
  writing.searches++;
  // The level at which an object shares the entry's own input, as with `field([], …)`. It is -1 once no object can.
  let ownLevel = writing.depth - 1;
  // An `inherited` entry with no value writes `null` if an object further out has the field, and `null` is inherited.
  let mayBeCleared = false;
  for (let link = writing.enclosing; link; link = link.outer) {
    if ('isBoundary' in link) return UNKNOWN;
    if ('tagKey' in link) {
      if (link.tagKey === key) return UNKNOWN;
      continue;
    }
    const current = link.layout.membersByName.get(writing.path[link.level]);
    const isOwnInput = link.level === ownLevel && !current?.at.length;
    ownLevel = isOwnInput ? ownLevel - 1 : -1;
    const data = dataOfObject(link, key, current, isOwnInput, writing);
    // Two entries of one input must not each rely on the other to write the field.
    if (data !== undefined) return isOwnInput || mayBeCleared ? UNKNOWN : data;
    mayBeCleared ||= !isOwnInput && mayClear(link, key, current);
  }
  return undefined;
}

/** Returns what an enclosing object writes under the key, apart from the `current` entry. */
function dataOfObject(
  { layout, value }: EnclosingObject,
  key: string,
  current: Member | undefined,
  isOwnInput: boolean,
  writing: Writing,
): unknown {
  let found: unknown;
  for (const member of layout.members) {
    if (member === current) {
      if (member.at.some((step) => String(step) === key)) return UNKNOWN;
    } else if (current && mayShadow(member, current, key)) return UNKNOWN;
    else if (!(isOwnInput && member.inherited)) {
      const data = dataOfMember(member, key, value, writing);
      if (data !== undefined) found = found === undefined ? data : UNKNOWN;
    }
  }
  if (found !== undefined) return found;
  return layout.tags.some(({ at }) => String(at[0]) === key) || layout.mayHideKey(key) ? UNKNOWN : undefined;
}

/** Returns whether `member` may write the key inside the field that `current` reads, which is a nearer input. */
function mayShadow(member: Member, current: Member, key: string): boolean {
  if (!current.at.length || !mayWrite(member, String(current.at[0]))) return false;
  return !member.at.length || member.at.some((step) => String(step) === key) || readsKey(member, key);
}

function dataOfMember(
  member: Member,
  key: string,
  object: EnclosingObject['value'],
  writing: Writing,
): unknown {
  if (!mayWrite(member, key)) return undefined;
  const { data } = writeSelfContained(
    member.inherited?.write ?? member.write,
    valueOfMember(member, object),
    writing,
  );
  if (data instanceof Unwritable || data === undefined) return undefined;
  if (member.inherited || member.at.length === 1) return data;
  if (member.at.length) return UNKNOWN;
  const field = dataAt(data, [key]);
  // Self-contained data has `null` for an absent inherited field, which the real data may leave out.
  return field === null ? UNKNOWN : field;
}

/** Returns whether an object that has no data for the key may still write `null` there. */
function mayClear({ layout, value }: EnclosingObject, key: string, current: Member | undefined): boolean {
  return layout.members.some(
    (member) =>
      member !== current && member.inherited?.key === key && valueOfMember(member, value) !== NOT_SENT,
  );
}

function mayWrite(member: Member, key: string): boolean {
  if (member.at.length) return String(member.at[0]) === key;
  return member.inherited ? member.inherited.key === key : readsKey(member, key);
}

function readsKey({ reads }: Member, key: string): boolean {
  return reads().all || reads().keys.has(key);
}
