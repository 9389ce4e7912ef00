import { brandError } from '../core/copies';
import { isClass, isToken } from '../core/inspect';
import { isWriteOnly } from '../core/key-token';
import type { Class, Token } from '../core/types';
import { quote } from './text';
import { expected, misplacedWriteOnly, notAToken } from './wording';

/** Why a registration was refused. */
export type RegistrationErrorCode =
  'INVALID_TOKEN' | 'INVALID_FACTORY' | 'DUPLICATE_FACTORY' | 'DUPLICATE_TAG';

/** A mistake in the wiring, thrown while registering or composing tokens. The registry stays as it was. */
export class RegistrationError extends Error {
  static {
    brandError(this, 'RegistrationError');
  }

  /** The kind of mistake. */
  readonly code: RegistrationErrorCode;

  /** `options.cause` is the error behind this one, if there is any. */
  constructor(code: RegistrationErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

/** Refuses anything but a token that can be an entry, which includes a write-only token. */
export function assertEntryToken(value: unknown, place: string): asserts value is Token {
  if (!isToken(value)) throw new RegistrationError('INVALID_TOKEN', `${place}: ${notAToken(value)}`);
}

/** Refuses anything but a token, and also a write-only token. `outer` is the function that was given the token. */
export function assertToken(value: unknown, place: string, outer?: string): asserts value is Token {
  assertEntryToken(value, place);
  if (isWriteOnly(value)) refuse(place, misplacedWriteOnly(outer));
}

export function assertClass(value: unknown, place: string): asserts value is Class {
  assertToken(value, place);
  if (!isClass(value)) throw new RegistrationError('INVALID_TOKEN', `${place}: the token must be a class`);
}

/** Refuses an argument of a token that is being composed. */
export function refuse(place: string, problem: string): never {
  throw new RegistrationError('INVALID_FACTORY', `${place}: ${problem}`);
}

export function assertFunction(value: unknown, place: string, what = 'a function'): asserts value is Class {
  if (typeof value !== 'function') refuse(place, expected(what, value));
}

export function assertBoolean(value: unknown, option: string, place: string): asserts value is boolean {
  if (typeof value !== 'boolean') refuse(place, `${option} must be true or false, but it is ${quote(value)}`);
}
