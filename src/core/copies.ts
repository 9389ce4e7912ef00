// A process may load two installed copies of this package. What they must know of each other is in this file.
import type { Class } from './types';
import { propertyOf } from './values';

/** Marks the instances of a class in a way that every copy can see. */
export function brand(type: Class, name: string): void {
  Object.defineProperty(type.prototype, Symbol.for(`factory-registry.${name}`), { value: true });
}

export function hasBrand(value: unknown, name: string): boolean {
  return propertyOf(value, Symbol.for(`factory-registry.${name}`)) === true;
}

/** Names an error class, and makes `instanceof` hold for the errors of another copy. */
export function brandError(type: Class<Error>, name: string): void {
  // On the prototype, the name is in time for the first line of the stack, and survives a minifier.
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

/** A map that all the copies in this realm share. Where the global object is frozen, each has its own. */
export function sharedMap<Value>(name: string): WeakMap<object, Value> {
  const symbol = Symbol.for(`factory-registry.${name}`);
  const map = propertyOf(globalThis, symbol) ?? new WeakMap();
  Reflect.defineProperty(globalThis, symbol, { value: map });
  return map as WeakMap<object, Value>;
}

/** For each token that a decorator has registered, the copy whose decorator it was. */
const declarers = sharedMap<symbol>('declarers');
const THIS_COPY = Symbol();

export function noteDeclared(token: object): void {
  declarers.set(token, THIS_COPY);
}

export function isDeclaredInOtherCopy(token: object): boolean {
  return (declarers.get(token) ?? THIS_COPY) !== THIS_COPY;
}
