// Validates and converts input for the built-in tokens String, Number, Boolean, BigInt, Date, File and Blob. If the
// user registers a factory for one of these tokens, that factory is used instead.
import { builtInTypeOf, propertyOf } from '../core/values';
import type { Context } from '../engine/context';
import { isText } from '../engine/place';
import type { Run } from '../engine/plan';
import { wrongType } from '../engine/wrong-type';
import { parseIsoDate } from './iso-date';

export interface Scalar {
  readonly run: Run;
  /** The JSON Schema of the scalar's canonical JSON form. */
  readonly jsonSchema: Readonly<Record<string, string>>;
}

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const scalars = new Map<unknown, Scalar>([
  [String, { run: toString, jsonSchema: { type: 'string' } }],
  [Number, { run: toNumber, jsonSchema: { type: 'number' } }],
  [Boolean, { run: toBoolean, jsonSchema: { type: 'boolean' } }],
  [BigInt, { run: toBigInt, jsonSchema: { type: 'string', pattern: '^[+-]?[0-9]+$' } }],
  [Date, { run: toDate, jsonSchema: { type: 'string', format: 'date-time' } }],
]);

// Not every runtime has these classes.
for (const name of ['File', 'Blob']) {
  const run: Run = (input, context) =>
    ['File', name].includes(builtInTypeOf(input)) ? input : wrongType(context, 'file', 'a file', input);
  const type = propertyOf(globalThis, name);
  if (type) scalars.set(type, { run, jsonSchema: { type: 'string', format: 'binary' } });
}

export function scalarOf(token: unknown): Scalar | undefined {
  return scalars.get(token);
}

function toString(input: unknown, context: Context): unknown {
  return typeof input === 'string' ? input : wrongType(context, 'string', 'a string', input);
}

function toNumber(input: unknown, context: Context): unknown {
  if (typeof input === 'number')
    return Number.isFinite(input) ? input : wrongType(context, 'number', 'a finite number', input);
  const text = textOf(input);
  if (!DECIMAL.test(text))
    return wrongType(
      context,
      'number',
      'a number',
      input,
      /\d,\d/.test(text) ? 'Write a decimal point, and no comma' : '',
    );
  const number = Number(text);
  // Refuse text such as '9007199254740993', whose integer part is too large for a number to hold exactly. Rounding is
  // accepted in a fraction or with an exponent, as in '1e30'. `parseInt` reads only the digits before the `.` or `e`.
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER && Math.abs(parseInt(text, 10)) > Number.MAX_SAFE_INTEGER)
    return wrongType(
      context,
      'number',
      'a number',
      input,
      'Past 2^53 it would lose digits: build it with BigInt',
    );
  return Number.isFinite(number) ? number : wrongType(context, 'number', 'a finite number', input);
}

function toBoolean(input: unknown, context: Context): unknown {
  if (typeof input === 'boolean') return input;
  const text = textOf(input).toLowerCase();
  if (text === 'true' || text === 'false') return text === 'true';
  if (!isText(context)) return wrongType(context, 'boolean', 'true or false', input);
  // An unticked checkbox sends nothing, so forms often put a hidden field with the same name and a false value before
  // it. A ticked box then sends both values, such as `['0', '1']`, which means true.
  if (Array.isArray(input) && input.length === 2 && parseFlag(input[0]) === false && parseFlag(input[1]))
    return true;
  return (
    parseFlag(input) ??
    wrongType(context, 'boolean', 'true or false', input, 'It may also be on, off, yes, no, 1 or 0')
  );
}

/**
 * Parses a boolean as a form or query string may send it: true, on, yes or 1, and false, off, no or 0. Returns
 * `undefined` for any other value.
 */
function parseFlag(input: unknown): boolean | undefined {
  const text =
    typeof input === 'number' || typeof input === 'boolean' ? String(input) : textOf(input).toLowerCase();
  if (/^(true|on|yes|1)$/.test(text)) return true;
  return /^(false|off|no|0)$/.test(text) ? false : undefined;
}

function toBigInt(input: unknown, context: Context): unknown {
  if (typeof input === 'bigint') return input;
  if (typeof input === 'number' && Number.isSafeInteger(input)) return BigInt(input);
  const text = textOf(input);
  if (WHOLE.test(text)) return BigInt(text);
  const hint = Number.isInteger(input) ? 'Past 2^53 it may have lost digits: give it as text' : '';
  return wrongType(context, 'bigint', 'a whole number', input, hint);
}

function toDate(input: unknown, context: Context): unknown {
  const time = timeOf(input);
  if (time !== undefined)
    return Number.isNaN(time)
      ? context.refuse({ reason: 'type', expected: 'date', input }, 'expected a date, got an invalid Date')
      : input;
  const date = parseIsoDate(textOf(input));
  return typeof date === 'string' ? wrongType(context, 'date', 'a date', input, date) : date;
}

/** Returns the time of a `Date` from any realm, and `undefined` for every other value. */
export function timeOf(input: unknown): number | undefined {
  try {
    return typeof input === 'object' && input !== null ? Date.prototype.getTime.call(input) : undefined;
  } catch {
    return undefined;
  }
}

function textOf(input: unknown): string {
  return typeof input === 'string' ? input.trim() : '';
}
