/**
 * A map keyed by tokens cannot say that each value has the type of its own key. The signatures that put
 * values in (`register`, `TypeMap.set`, the builder's steps) prove it, and this restores it on the way out.
 */
// eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- a cast names its type once
export function provenByToken<T>(value: unknown): T {
  return value as T;
}

/** Any value but `null` and `undefined` can be asked for any property, and the answer is `unknown`. */
export function propertyOf(value: unknown, name: PropertyKey): unknown {
  return (value as Record<PropertyKey, unknown> | null | undefined)?.[name];
}

/** Goes by `then`, because a promise from another realm is no instance of this realm's `Promise`. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as Partial<PromiseLike<unknown>> | null | undefined)?.then === 'function';
}

export function isObject(value: unknown): value is object {
  return typeof value === 'object' && value !== null;
}

/** The name of a built-in's kind, such as `Map` or `Date`, from whatever realm. It is `Object` for a user's class. */
export function kindOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/**
 * Marks a promise as handled, so that its rejection cannot end the process, and returns whether `value` is a promise.
 * Code that awaits the promise still sees the rejection. Other thenables are left alone, since `then` may start work.
 */
export function ignoreRejection(value: unknown): boolean {
  if (!isThenable(value) || kindOf(value) !== 'Promise') return false;
  value.then(undefined, () => undefined);
  return true;
}
