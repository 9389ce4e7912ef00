/**
 * Casts a value to the type that its token promises. Internally, values for all tokens are stored as `unknown`, because
 * a map's type cannot say that each key has its own value type. The cast is safe because the public functions that
 * accept the values (`register`, `TypeMap.set`, the builder's steps) check their types.
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- a cast names its type once
export function castToTokenType<T>(value: unknown): T {
  return value as T;
}

/** Returns a property of any value, or `undefined` if the value is `null` or `undefined`. */
export function propertyOf(value: unknown, name: PropertyKey): unknown {
  return (value as Record<PropertyKey, unknown> | null | undefined)?.[name];
}

/** Returns whether the value has a `then` method. `instanceof Promise` would miss a promise from another realm. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** Returns whether a value is an object or a function, and so has an identity. */
export function isReference(value: unknown): value is object {
  return isObject(value) || typeof value === 'function';
}

/** Returns whether a value is an object literal from any realm, or an object with no prototype. */
export function isPlainObject(value: unknown): value is Readonly<Record<string, unknown>> {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/**
 * Returns the name of a value's built-in type, such as `Map` or `Date`, even if the value comes from another realm.
 * Returns `Object` for an instance of a user's class.
 */
export function builtInTypeOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/**
 * Returns whether `value` is a native promise. If it is, also attaches an empty rejection handler, so that an unhandled
 * rejection cannot end the process. Code that awaits the promise still sees the rejection.
 *
 * Any other object with a `then` method is left alone, because calling `then` may start work, such as a database query.
 */
export function ignoreRejection(value: unknown): boolean {
  if (!isThenable(value) || builtInTypeOf(value) !== 'Promise') return false;
  value.then(undefined, () => undefined);
  return true;
}
