/**
 * Casts a value from a token-keyed map back to its token's type, which the map's own type cannot express. The cast is
 * safe because the functions that store the values (`register`, `TypeMap.set`, the builder's steps) check that type.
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

/**
 * Returns the name of a value's built-in type, such as `Map` or `Date`, even if the value comes from another realm.
 * Returns `Object` for an instance of a user's class.
 */
export function builtInTypeOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/**
 * Marks a promise as handled, so that its rejection cannot end the process, and returns whether `value` is a promise.
 * Code that awaits the promise still sees the rejection. Other thenables are left alone, since `then` may start work.
 */
export function ignoreRejection(value: unknown): boolean {
  if (!isThenable(value) || builtInTypeOf(value) !== 'Promise') return false;
  value.then(undefined, () => undefined);
  return true;
}
