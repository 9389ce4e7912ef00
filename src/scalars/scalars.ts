// What String, Number, Boolean, BigInt and Date build while nothing is registered for them.
import type { Context } from '../engine/context';
import type { Failure } from '../engine/outcome';
import type { Run } from '../engine/plan';
import { quote } from '../errors/text';
import { dateOf } from './iso-date';

export interface Scalar {
  /** The `typeof` of its products. A `Date` has none. */
  readonly primitive: string | undefined;
  readonly run: Run;
  /** Of its canonical JSON. */
  readonly jsonSchema: Readonly<Record<string, string>>;
}

const WHOLE = /^[+-]?\d+$/;
const DECIMAL = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const scalars = new Map<unknown, Scalar>([
  [String, { primitive: 'string', run: toString, jsonSchema: { type: 'string' } }],
  [Number, { primitive: 'number', run: toNumber, jsonSchema: { type: 'number' } }],
  [Boolean, { primitive: 'boolean', run: toBoolean, jsonSchema: { type: 'boolean' } }],
  [BigInt, { primitive: 'bigint', run: toBigInt, jsonSchema: { type: 'string', pattern: '^[+-]?[0-9]+$' } }],
  [Date, { primitive: undefined, run: toDate, jsonSchema: { type: 'string', format: 'date-time' } }],
]);

export function scalarOf(token: unknown): Scalar | undefined {
  return scalars.get(token);
}

function toString(input: unknown, context: Context): unknown {
  return typeof input === 'string' ? input : refuse('a string', input, context);
}

function toNumber(input: unknown, context: Context): unknown {
  if (typeof input === 'number')
    return Number.isFinite(input) ? input : refuse('a finite number', input, context);
  const text = textOf(input);
  if (!DECIMAL.test(text)) {
    return refuse(
      'a number',
      input,
      context,
      /\d,\d/.test(text) ? 'Write a decimal point, and no comma' : '',
    );
  }
  const number = Number(text);
  // The digits before the point must all be kept. A fraction, and what an exponent scales, may be rounded.
  if (Math.abs(number) > Number.MAX_SAFE_INTEGER && Math.abs(parseInt(text, 10)) > Number.MAX_SAFE_INTEGER)
    return refuse('a number', input, context, 'Past 2^53 it would lose digits: build it with BigInt');
  return Number.isFinite(number) ? number : refuse('a finite number', input, context);
}

function toBoolean(input: unknown, context: Context): unknown {
  if (typeof input === 'boolean') return input;
  const text = textOf(input).toLowerCase();
  return text === 'true' || (text !== 'false' && refuse('true or false', input, context));
}

function toBigInt(input: unknown, context: Context): unknown {
  if (typeof input === 'bigint') return input;
  if (typeof input === 'number' && Number.isSafeInteger(input)) return BigInt(input);
  const text = textOf(input);
  if (WHOLE.test(text)) return BigInt(text);
  const hint = Number.isInteger(input) ? 'Past 2^53 it may have lost digits: give it as text' : '';
  return refuse('a whole number', input, context, hint);
}

function toDate(input: unknown, context: Context): unknown {
  const time = timeOf(input);
  if (time !== undefined)
    return Number.isNaN(time) ? context.fail('INVALID_INPUT', 'expected a date, got an invalid Date') : input;
  const date = dateOf(textOf(input));
  return typeof date === 'string' ? refuse('a date', input, context, date) : date;
}

/** Only a real `Date` has a time to give, and one from another realm has too. */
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

function refuse(what: string, input: unknown, context: Context, hint = ''): Failure {
  return context.fail('INVALID_INPUT', `expected ${what}, got ${quote(input)}${hint && `. ${hint}`}`);
}
