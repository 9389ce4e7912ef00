// Plain JSON data: copying a value as JSON would write it, and putting pieces in their places.
import type { Path } from '../../core/types';
import { isObject, kindOf, propertyOf } from '../../core/values';
import { setKey, type Fields } from '../../engine/input-access';
import { kindText, printable } from '../../errors/text';
import { timeOf } from '../../scalars/scalars';
import type { Writing } from './writing';

/** As `JSON.stringify` would write a value, but it refuses what that would lose. */
export function jsonOf(given: unknown, writing: Writing): unknown {
  const toJson = isObject(given) && propertyOf(given, 'toJSON');
  if (Number.isNaN(toJson && timeOf(given))) writing.wrongKind('a valid date', given);
  const value: unknown = typeof toJson === 'function' ? Reflect.apply(toJson, given, []) : given;
  if (
    value === undefined ||
    value === null ||
    typeof value === 'string' ||
    typeof value === 'boolean' ||
    Number.isFinite(value)
  )
    return value;
  if (!isObject(value) || !['Object', 'Array'].includes(kindOf(value))) {
    const what = isObject(value)
      ? `a ${printable(kindOf(value))}`
      : typeof value === 'number'
        ? String(value)
        : kindText(value);
    writing.refuse(`JSON cannot hold ${what}. Give the token a codec() with encode`);
  }
  const level = writing.enter(given);
  const step = (key: Path[number]): unknown =>
    jsonOf(propertyOf(value, (writing.path[level] = key)), writing);
  const copy = Array.isArray(value)
    ? Array.from(value.keys(), (index) => step(index) ?? null)
    : Object.fromEntries(
        Object.keys(value)
          .map((key) => [key, step(key)] as const)
          .filter(([, each]) => each !== undefined),
      );
  writing.leave();
  return copy;
}

/** The data that has `value` at this path. An absent value leaves only the outermost object or array. */
export function dataWith([step, ...rest]: Path, value: unknown): unknown {
  if (step === undefined) return value;
  if (value === undefined) return typeof step === 'number' ? [] : {};
  const inner = dataWith(rest, value);
  return typeof step === 'number' ? [...Array<unknown>(step).fill(null), inner] : { [step]: inner };
}

export function dataAt(data: unknown, path: Path): unknown {
  let value = data;
  for (const step of path)
    value = isObject(value) && Object.hasOwn(value, step) ? (value as Fields)[step] : undefined;
  return value;
}

/** Two pieces of one input. Where both have a value, the first counts. Neither is changed. */
export function merged(first: unknown, second: unknown): unknown {
  if (first === undefined) return second;
  if (Array.isArray(first) && Array.isArray(second)) {
    const length = Math.max(first.length, second.length);
    return Array.from({ length }, (_, index) => merged(first[index] ?? undefined, second[index]) ?? null);
  }
  if (!isPiece(first) || !isPiece(second)) return first;
  const data = { ...first };
  mergeInto(data, second);
  return data;
}

export function mergeInto(data: Record<string, unknown>, piece: Fields): void {
  for (const key of Object.keys(piece)) setKey(data, key, merged(dataAt(data, [key]), piece[key]));
}

export function isPiece(data: unknown): data is Fields {
  return isObject(data) && ['Object', 'Array'].includes(kindOf(data));
}

export function isSameData(a: unknown, b: unknown): boolean {
  if (a === b || !isPiece(a) || !isPiece(b)) return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => isSameData(a[key], dataAt(b, [key])));
}
