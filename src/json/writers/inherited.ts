// The writer of `inherited(name, token)`, which reads a field from the nearest enclosing input that has the field. The
// built value does not record which input that was. So the field is written into the entry's own object, unless an
// enclosing object already writes the same data under that name.
import type { DefinitionOf } from '../../core/definition';
import { quote } from '../../errors/text';
import { nullCanStandForAbsent } from './absent-values';
import { Comparison } from './equality';
import { dataAt, dataWith } from './json-data';
import { NOT_SENT, valueOfMember } from './layout';
import { TOO_LARGE } from './output-size';
import { Unwritable } from './unwritable';
import type { EnclosingObject, Member, Write, Writers, Writing, Written } from './writing';

/** Returned by a search if an enclosing input may have the field, but the search cannot tell with what data. */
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
    // The same cached data may be output in many objects, so count it towards the size limit each time. Skip this
    // inside the value of another `inherited`, because the outermost `inherited` counts all of its nested data.
    if (!selfContainedState(writing).depth && !writing.size.addData(written))
      writing.refuse(TOO_LARGE, 'size');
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

/**
 * Writes a value without relying on any field of the enclosing objects, so that the data is valid at any position. The
 * result is cached, so a value that many objects inherit is serialized only once.
 */
function writeSelfContained(write: Write, value: unknown, writing: Writing): Written {
  const cache = writing.cacheOf<Written>(write);
  let written = cache.get(value);
  if (!written) {
    const { enclosing } = writing;
    const state = selfContainedState(writing);
    writing.enclosing = { outer: undefined, isBoundary: true };
    state.depth++;
    cache.set(value, (written = writing.measure(write, value, writing.mode.countsLosses)));
    state.depth--;
    writing.enclosing = enclosing;
  }
  return written;
}

/** Returns the data that a build would find for the field if the current entry left the field out. */
function findOuterData(key: string, writing: Writing): unknown {
  writing.searches++;
  // Several nested objects may read the very same input as the entry, when they are joined by `field([], …)`.
  // `ownLevel` is the level at which the next such object would be, or -1 once the search has left the entry's input.
  let ownLevel = writing.depth - 1;
  // Whether an object that the search has passed may write `null` for this field. An `inherited` entry with no value
  // does that to avoid inheriting from further out. A build would then find that `null`, and not the outer data.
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
    // Returning `UNKNOWN` makes the entry write the field itself. That is needed if the data is in the entry's own
    // input: otherwise two entries could each leave the field out, expecting the other to write it.
    if (data !== undefined) return isOwnInput || mayBeCleared ? UNKNOWN : data;
    mayBeCleared ||= !isOwnInput && mayClear(link, key, current);
  }
  return undefined;
}

/**
 * Returns the data that an enclosing object writes under the key, `undefined` for none, or `UNKNOWN`. The data of
 * `current`, the object's entry that is being written right now, is not included.
 */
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

/**
 * Returns whether `member` may write the key somewhere inside the field that `current` reads. A build searches that
 * field before the enclosing object, and so would inherit the data of `member`.
 */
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
  // This `null` may not be in the real output. `writeSelfContained` cannot see the enclosing objects, so it writes
  // `null` for an `inherited` entry with no value, where the real output may leave the field out.
  return field === null ? UNKNOWN : field;
}

/**
 * Returns whether the object has another `inherited` entry for the key. If that entry has no value, it may write `null`
 * under the key, to avoid inheriting from further out.
 */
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
