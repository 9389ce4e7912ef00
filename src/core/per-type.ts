import type { Class } from './types';
import { castToTokenType } from './values';

// Declared as a method, because TypeScript checks a method's parameters loosely (bivariantly). The user's function may
// then annotate its parameter with a narrower type, such as `Class<Shape>`. With no annotation, the type is `Class`.
type FunctionOfClass = { create(type: Class): unknown }['create'];

/**
 * Returns a version of `create` that caches one result for each class and keeps the generic signature. A subclass gets
 * a separate result. The cache does not prevent a class or its result from being garbage-collected.
 */
export function perType<F extends FunctionOfClass>(create: F): F {
  const results = new WeakMap<Class, unknown>();
  return castToTokenType((type: Class) => {
    if (!results.has(type)) results.set(type, create(type));
    return results.get(type);
  });
}
