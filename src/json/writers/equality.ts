// Deep equality, used to check that a value which was rebuilt from serialized data equals the original value.
import { builtInTypeOf, ignoreRejection, isObject, isPlainObject, propertyOf } from '../../core/values';
import type { Fields } from '../../engine/input-access';
import { dataAt, isDate } from './json-data';

export interface EqualityRules {
  /** The original may have keys that the rebuilt value lacks. */
  readonly allowsDroppedKeys?: boolean;
  /** The original may be a class instance where the rebuilt value is a plain object. */
  readonly allowsDroppedClass?: boolean;
  /** If set, objects with unreadable state, such as `#private` fields, count as equal when their visible state is. */
  readonly trustsHiddenState?: boolean;
  /** Is asked first for each pair of values. If it returns `undefined`, the usual comparison decides. */
  readonly override?: ((rebuilt: unknown, original: unknown) => boolean | undefined) | undefined;
}

/**
 * Matches a `#private` member in a class's source code, or the helpers that TypeScript, Babel and esbuild emit for it.
 */
const PRIVATE_MEMBER = /\.#[\p{L}_$]|_(class)?private(field|add|get)/iu;

/** Compares values deeply. Each pair of objects is compared once, so shared objects and cycles take no extra time. */
export class Comparison {
  /** How many of the original's keys the rebuilt value lacks, plus how many instances became plain objects. */
  dropped = 0;
  readonly #results = new Map<object, { readonly original: object; isEqual: boolean }>();
  readonly #keys = new Map<object, string[]>();

  constructor(private readonly rules: EqualityRules = {}) {}

  equal(rebuilt: unknown, original: unknown): boolean {
    if (rebuilt === original || Object.is(rebuilt, original)) return true;
    const verdict = this.rules.override?.(rebuilt, original);
    if (verdict !== undefined) return verdict;
    if (typeof rebuilt === 'function' && typeof original === 'function')
      return !!this.rules.trustsHiddenState && String(rebuilt) === String(original);
    if (!isObject(rebuilt) || !isObject(original)) return false;
    const known = this.#results.get(rebuilt);
    if (known?.original === original) return known.isEqual;
    const result = { original, isEqual: true };
    this.#results.set(rebuilt, result);
    return (result.isEqual = this.#equalObjects(rebuilt as Fields, original as Fields));
  }

  #equalObjects(rebuilt: Fields, original: Fields): boolean {
    const kind = builtInTypeOf(rebuilt);
    if (kind !== builtInTypeOf(original)) return false;
    if (Array.isArray(rebuilt) && Array.isArray(original)) return this.#equalItems(rebuilt, original);
    if (isDate(rebuilt) && isDate(original)) return Object.is(rebuilt.getTime(), original.getTime());
    if (isPlainObject(rebuilt)) {
      if (isPlainObject(original)) return this.#equalFields(rebuilt, original);
      this.dropped++;
      return !!this.rules.allowsDroppedClass && this.#equalFields(rebuilt, original);
    }
    if (Object.getPrototypeOf(rebuilt) !== Object.getPrototypeOf(original)) return false;
    if (kind === 'Map' || kind === 'Set') return this.#equalItems(itemsOf(rebuilt), itemsOf(original));
    return this.#equalFields(rebuilt, original) && this.#equalHiddenState(rebuilt, original);
  }

  #equalItems(rebuilt: readonly unknown[], original: readonly unknown[]): boolean {
    if (rebuilt.length !== original.length) return false;
    for (let index = 0; index < rebuilt.length; index++)
      if (!this.equal(rebuilt[index], original[index])) return false;
    return true;
  }

  /** Compares the enumerable properties. A key whose value is `undefined` counts as absent. */
  #equalFields(rebuilt: Fields, original: Fields): boolean {
    for (const key of Object.keys(rebuilt))
      if (!this.equal(rebuilt[key], key in Object.prototype ? dataAt(original, [key]) : original[key]))
        return false;
    for (const key of this.#keysOf(original)) {
      if (Object.hasOwn(rebuilt, key)) continue;
      if (!this.rules.allowsDroppedKeys) return false;
      this.dropped++;
    }
    return true;
  }

  /** Returns the keys that have a value. They are cached, because one large object may be compared many times. */
  #keysOf(original: Fields): string[] {
    let keys = this.#keys.get(original);
    if (!keys)
      this.#keys.set(original, (keys = Object.keys(original).filter((key) => original[key] !== undefined)));
    return keys;
  }

  /**
   * Compares the private state of two instances of one class, as far as `toJSON`, `toString` and getters reveal that
   * state.
   */
  #equalHiddenState(rebuilt: Fields, original: Fields): boolean {
    const prototypes = prototypesOf(rebuilt);
    const hasHiddenState =
      builtInTypeOf(rebuilt) !== 'Object' ||
      prototypes.some((prototype) => PRIVATE_MEMBER.test(String(propertyOf(prototype, 'constructor'))));
    // With no sign of private state, the public fields, which the caller has compared, are enough. An instance with no
    // public field at all is checked further, because it may keep its state in a `WeakMap`.
    if (!hasHiddenState && Object.keys(rebuilt).length) return true;
    const hasToJson = typeof rebuilt.toJSON === 'function';
    if (hasHiddenState && !hasToJson && !this.rules.trustsHiddenState) return false;
    const descriptors = prototypes.flatMap((prototype) =>
      Object.values(Object.getOwnPropertyDescriptors(prototype)),
    );
    const sameGetters = descriptors.every((descriptor) => {
      const [a, b] = [rebuilt, original].map((each) => resultOf(propertyOf(descriptor, 'get'), each));
      // Compare only primitive results. A getter may return a new instance of its own class on each call, so comparing
      // objects could recurse forever.
      return (isObject(a) && isObject(b)) || Object.is(a, b);
    });
    return (
      sameGetters &&
      ['toJSON', 'toString'].every((name) =>
        this.equal(resultOf(rebuilt[name], rebuilt), resultOf(original[name], original)),
      )
    );
  }
}

function itemsOf(collection: object): unknown[] {
  return Array.from(collection as Iterable<unknown>);
}

/** Returns the prototypes of an instance, without `Object.prototype`. */
function prototypesOf(instance: object): object[] {
  const prototype = Object.getPrototypeOf(instance) as object;
  return isPlainObject(instance) ? [] : [prototype, ...prototypesOf(prototype)];
}

/** Calls a method with no arguments. Returns `undefined` if the method is missing, throws or is async. */
function resultOf(method: unknown, target: object): unknown {
  try {
    const result: unknown = typeof method === 'function' ? Reflect.apply(method, target, []) : undefined;
    return ignoreRejection(result) ? undefined : result;
  } catch {
    return undefined;
  }
}

/** Returns whether two built values are equal, as far as their visible state shows. */
export function looksEqual(a: unknown, b: unknown): boolean {
  return new Comparison({ trustsHiddenState: true }).equal(a, b);
}
