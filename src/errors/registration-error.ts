import { brandError } from '../core/copies';
import { isClass, isToken } from '../core/inspect';
import { isWriteOnly } from '../core/key-token';
import type { Class, Token } from '../core/types';
import { expected, misplacedWriteOnly, notAToken } from './messages';
import { quote } from './text';

/** Why a registration was refused. */
export type RegistrationErrorCode =
  'INVALID_TOKEN' | 'INVALID_FACTORY' | 'DUPLICATE_FACTORY' | 'DUPLICATE_TAG';

/** The error thrown when a registration or the arguments of a token are invalid. The registry is left unchanged. */
export class RegistrationError extends Error {
  static {
    brandError(this, 'RegistrationError');
  }

  /** Identifies what kind of mistake this is. */
  readonly code: RegistrationErrorCode;

  /** Creates the error. `options.cause` is the underlying error, if any. */
  constructor(code: RegistrationErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/**
 * Throws unless the value is a token. Unlike `assertToken`, this also accepts a `writeOnly()` token. Use it for the
 * token of an entry (a property of a model or an `objectOf`), where `writeOnly()` is allowed.
 */
export function assertEntryToken(value: unknown, place: string): asserts value is Token {
  if (!isToken(value)) throw new RegistrationError('INVALID_TOKEN', `${place}: ${notAToken(value)}`);
}

/**
 * Throws unless the value is a token that is not write-only. `place` is the start of the message, and `outer` is the
 * name of the function that received the token.
 */
export function assertToken(value: unknown, place: string, outer?: string): asserts value is Token {
  assertEntryToken(value, place);
  if (isWriteOnly(value)) refuse(place, misplacedWriteOnly(outer));
}

export function assertClass(value: unknown, place: string): asserts value is Class {
  assertToken(value, place);
  if (!isClass(value)) throw new RegistrationError('INVALID_TOKEN', `${place}: the token must be a class`);
}

/** Throws a `RegistrationError` for an invalid argument. `place` is the start of the message. */
export function refuse(place: string, problem: string): never {
  throw new RegistrationError('INVALID_FACTORY', `${place}: ${problem}`);
}

export function assertFunction(value: unknown, place: string, what = 'a function'): asserts value is Class {
  if (typeof value !== 'function') refuse(place, expected(what, value));
}

export function assertBoolean(value: unknown, option: string, place: string): asserts value is boolean {
  if (typeof value !== 'boolean') refuse(place, `${option} must be true or false, but it is ${quote(value)}`);
}
