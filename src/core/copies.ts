// A process may load two copies of this package, for example if two dependencies install different versions. This file
// holds all the state that the copies share.
import type { Class } from './types';
import { propertyOf } from './values';

/** Marks the instances of a class with a global symbol, so that every copy of the package can recognize them. */
export function brand(type: Class, name: string): void {
  Object.defineProperty(type.prototype, Symbol.for(`factory-registry.${name}`), { value: true });
}

export function hasBrand(value: unknown, name: string): boolean {
  return propertyOf(value, Symbol.for(`factory-registry.${name}`)) === true;
}

/** Sets the name of an error class, and makes `instanceof` also accept errors from another copy of the package. */
export function brandError(type: Class<Error>, name: string): void {
  // Set the name on the prototype, because the stack trace is captured before a constructor could set `this.name`. The
  // name is passed as a string, because a minifier may rename the class.
  type.prototype.name = name;
  brand(type, name);
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: Class, value: unknown): boolean {
      return (
        Function.prototype[Symbol.hasInstance].call(this, value) || (this === type && hasBrand(value, name))
      );
    },
  });
}

/**
 * Returns the map with this name, which is stored on `globalThis` so that all copies of the package share it. If
 * `globalThis` is frozen, the map cannot be stored, and each copy gets a separate map.
 */
export function sharedMap<Value>(name: string): WeakMap<object, Value> {
  const symbol = Symbol.for(`factory-registry.${name}`);
  const map = propertyOf(globalThis, symbol) ?? new WeakMap();
  Reflect.defineProperty(globalThis, symbol, { value: map });
  return map as WeakMap<object, Value>;
}

/** Maps each token that a decorator has registered to the copy of the package that the decorator came from. */
const declaringCopies = sharedMap<symbol>('declarers');
const THIS_COPY = Symbol();

/** Records that a decorator from this copy of the package registered the token. */
export function noteDeclared(token: object): void {
  declaringCopies.set(token, THIS_COPY);
}

export function isDeclaredInOtherCopy(token: object): boolean {
  return (declaringCopies.get(token) ?? THIS_COPY) !== THIS_COPY;
}
