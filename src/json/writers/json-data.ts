// Functions on plain JSON data: copying a value as JSON would write it, and placing and merging pieces of data.
import type { Path } from '../../core/types';
import { builtInTypeOf, ignoreRejection, isObject, isPlainObject, propertyOf } from '../../core/values';
import { setKey, type Fields } from '../../engine/input-access';
import { printable, typeText } from '../../errors/text';
import { timeOf } from '../../scalars/scalars';
import type { Writing } from './writing';

/** Records where a JSON copy differs from the original. */
export interface JsonChanges {
  /** Whether a `Date` became text. */
  dates?: boolean;
  /** Whether anything else changed: a `toJSON` ran, or a class or an `undefined` was lost. */
  others?: boolean;
  /** Set by the caller to leave each `Date` as it is. */
  readonly keepsDates?: boolean;
}

/** Returns a copy of the value as `JSON.stringify` would write it. Refuses what JSON cannot hold, such as a `Map`. */
export function jsonOf(given: unknown, writing: Writing, changes?: JsonChanges): unknown {
  const value = isObject(given) ? afterToJson(given, writing, changes) : given;
  if (
    value === undefined ||
    value === null ||
    typeof value === 'string' ||
    typeof value === 'boolean' ||
    Number.isFinite(value) ||
    (changes?.keepsDates && isDate(value))
  )
    return value;
  if (!isContainer(value))
    writing.refuse(`JSON cannot hold ${describe(value)}. Give the token a codec() with encode`);

  const keys = Array.isArray(value) ? undefined : Object.keys(value);
  const count = keys?.length ?? Number(value.length);
  const level = writing.enter(given, count);
  const copyAt = (key: Path[number]): unknown => {
    writing.path[level] = key;
    const child = jsonOf(value[key], writing, changes);
    if (child === undefined && changes) changes.others = true;
    return child;
  };
  let copy: unknown;
  if (keys) {
    if (changes && !isPlainObject(value)) changes.others = true;
    const fields: Record<string, unknown> = {};
    for (const key of keys) {
      const child = copyAt(key);
      if (child !== undefined) setKey(fields, key, child);
    }
    copy = fields;
  } else {
    const items = new Array<unknown>(count);
    for (let index = 0; index < count; index++) items[index] = copyAt(index) ?? null;
    copy = items;
  }
  writing.leave();
  return copy;
}

function afterToJson(given: object, writing: Writing, changes: JsonChanges | undefined): unknown {
  const toJson = propertyOf(given, 'toJSON');
  if (typeof toJson !== 'function') return given;
  const time = timeOf(given);
  if (Number.isNaN(time)) writing.wrongKind('a valid date', given);
  if (changes) changes[time === undefined ? 'others' : 'dates'] = true;
  if (changes?.keepsDates && time !== undefined) return given;
  let value: unknown;
  try {
    value = Reflect.apply(toJson, given, []);
  } catch (cause) {
    writing.callbackFailed('its toJSON', cause);
  }
  if (ignoreRejection(value)) writing.refuse('its toJSON returned a promise. Make it sync');
  return value;
}

function describe(value: unknown): string {
  if (isObject(value)) return `a ${printable(builtInTypeOf(value))}`;
  return typeof value === 'number' ? String(value) : typeText(value);
}

export function isDate(value: unknown): value is Date {
  return isObject(value) && builtInTypeOf(value) === 'Date' && timeOf(value) !== undefined;
}

/** Returns a number, bigint, boolean or valid date as the string that parses back to it, or else `undefined`. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return String(value);
  return Number.isFinite(timeOf(value)) ? Date.prototype.toISOString.call(value) : undefined;
}

/** Returns whether the value is an array, a plain object or an instance of a user's class. */
export function isContainer(value: unknown): value is Fields {
  return isObject(value) && (Array.isArray(value) || builtInTypeOf(value) === 'Object');
}

/**
 * Returns data that has `value` at the path, such as `{ a: { b: 1 } }` for `['a', 'b']` and `1`. If `value` is
 * `undefined`, returns an empty object, or an empty array if the path starts with an index.
 */
export function dataWith([step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  if (value === undefined) return typeof step === 'number' ? [] : {};
  const inner = dataWith(rest, value);
  return typeof step === 'number' ? [...Array<unknown>(step).fill(null), inner] : { [step]: inner };
}

/** Returns the value at the path, following only own properties. */
export function dataAt(data: unknown, path: Path): unknown {
  let value = data;
  for (const step of path)
    value = isObject(value) && Object.hasOwn(value, step) ? (value as Fields)[step] : undefined;
  return value;
}

/** Merges two pieces of one input, and changes neither. Where both have a value, the first piece wins. */
export function merged(first: unknown, second: unknown): unknown {
  if (first === undefined || first === second) return second;
  if (Array.isArray(first) && Array.isArray(second)) {
    const length = Math.max(first.length, second.length);
    return Array.from({ length }, (_, index) => merged(first[index] ?? undefined, second[index]) ?? null);
  }
  if (!isContainer(first) || !isContainer(second)) return first;
  const data = { ...first };
  mergeInto(data, second);
  return data;
}

export function mergeInto(data: Record<string, unknown>, piece: Fields): void {
  for (const key of Object.keys(piece)) setKey(data, key, merged(dataAt(data, [key]), piece[key]));
}

/** Returns whether `path` starts with every step of `prefix`. */
export function startsWith(path: Path, prefix: Path): boolean {
  return prefix.length <= path.length && prefix.every((step, index) => String(step) === String(path[index]));
}
