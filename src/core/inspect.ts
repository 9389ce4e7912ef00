import { hasBrand } from './copies';
import { KeyToken } from './key-token';
import type { Class, Key, Schema, Tag, Token } from './types';
import { propertyOf } from './values';

export function isSchema(value: unknown): value is Schema {
  return typeof propertyOf(propertyOf(value, '~standard'), 'validate') === 'function';
}

export function isClass(value: unknown): value is Class {
  return typeof value === 'function' && value.prototype !== undefined;
}

/**
 * Returns whether `new` works on the value. Unlike `isClass`, this also accepts the result of `SomeClass.bind()`, which
 * has no `prototype`.
 */
export function isConstructor(value: unknown): value is Class {
  if (isClass(value) || typeof value !== 'function') return isClass(value);
  try {
    // `Reflect.construct` throws if its third argument is not a constructor. It calls only `Object`, never `value`.
    Reflect.construct(Object, [], value);
    return true;
  } catch {
    return false;
  }
}

/** Returns whether the value was declared with `class`. Unlike a `function`, a class has a read-only `prototype`. */
export function needsNew(value: unknown): boolean {
  return isClass(value) && Object.getOwnPropertyDescriptor(value, 'prototype')?.writable === false;
}

export function isToken(value: unknown): value is Token {
  return value instanceof KeyToken || isClass(value) || isSchema(value);
}

/**
 * Returns whether the value is a key that was created by another installed copy of this package. Such a key is not
 * accepted as a token, because the other copy may be a version with different internals.
 */
export function isForeignKey(value: unknown): value is Key {
  return hasBrand(value, 'key') && !(value instanceof KeyToken);
}

export function isTag(value: unknown): value is Tag {
  return typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean';
}

const PRIMITIVES = new Map<unknown, string>([
  [String, 'string'],
  [Number, 'number'],
  [Boolean, 'boolean'],
  [BigInt, 'bigint'],
]);

/**
 * Returns `'string'` for the token `String`, and likewise for `Number`, `Boolean` and `BigInt`. Returns `undefined` for
 * any other token.
 */
export function primitiveOf(token: unknown): string | undefined {
  return PRIMITIVES.get(token);
}

/** Returns whether the value is an iterable object. Strings do not count. */
export function isIterable(value: unknown): value is Iterable<unknown> {
  return (
    typeof value === 'object' &&
    !(value instanceof String) &&
    typeof propertyOf(value, Symbol.iterator) === 'function'
  );
}

/** Returns the classes that `type` extends, from its parent up to `Object`. */
export function ancestorsOf(type: Class): Class[] {
  if (type === Object) return [];
  const parent: unknown = Object.getPrototypeOf(type);
  return isClass(parent) ? [parent, ...ancestorsOf(parent)] : [Object];
}

/** Returns the name of a token for use in messages. Accepts any value. */
export function nameOf(token: unknown): string {
  if (token instanceof KeyToken || isForeignKey(token)) return token.name;
  if (isSchema(token)) return `${token['~standard'].vendor} schema`;
  if (isConstructor(token))
    return typeof token.name === 'string' && token.name ? token.name : '(anonymous class)';
  return token === undefined ? 'undefined' : '(not a token)';
}
