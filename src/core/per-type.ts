import type { Class } from './types';
import { provenByToken } from './values';

// A method's parameter is bivariant: it is `Class` when left out, and may be declared narrower.
type FunctionOfClass = { create(type: Class): unknown }['create'];

/**
 * Memoises a function of a class and keeps its generic signature. A subclass gets a result of its own, and
 * a result lives no longer than its class.
 */
export function perType<F extends FunctionOfClass>(create: F): F {
  const results = new WeakMap<Class, unknown>();
  return provenByToken((type: Class) => {
    if (!results.has(type)) results.set(type, create(type));
    return results.get(type);
  });
}
