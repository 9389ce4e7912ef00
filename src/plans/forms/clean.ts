// The first pass of `fromText`, which does not depend on the token: it removes empty values and opens web containers.
import { builtInTypeOf, isObject, propertyOf } from '../../core/values';
import { setKey, WEB_CONTAINERS } from '../../engine/input-access';
import { isIndex, mayBeNested } from './names';

export type Pair = [key: string, value: unknown];

/** Describes an object whose form depends on the token, because it or an object inside it has nested names or indexes as keys. */
export interface Unnested {
  /** The keys that were sent and that the object lacks. An empty value is among them, since it may hold a place in a list. */
  readonly removed: readonly Pair[];
  /** The nested values that the object has in place of some of those keys, if it was nested for user code. */
  readonly added?: ReadonlyMap<string, unknown>;
}

export class Cleaner {
  /** The result for each object so far, so that a shared or cyclic object is read once. */
  readonly results = new Map<object, unknown>();
  /** The results that need the second pass. A flat form has none. */
  unnested: Map<unknown, Unnested> | undefined;

  /**
   * Returns the input without `""` and empty file fields, and with an object for each web container, in which a
   * repeated key is an array. An empty item of an array becomes `undefined`, so that the other items keep their
   * indexes. The input is never changed, and is copied only where the result differs.
   *
   * @param levels How deep to look. A build refuses to go any deeper.
   */
  clean(input: unknown, levels: number): unknown {
    if (!isObject(input)) return input === '' ? undefined : input;
    const kind = builtInTypeOf(input);
    // A browser sends a file with no name and no content for a file field that was left empty.
    if (kind === 'File') return propertyOf(input, 'name') || propertyOf(input, 'size') ? input : undefined;
    const { results } = this;
    if (levels < 0 || results.has(input)) return results.get(input) ?? input;
    const isContainer = WEB_CONTAINERS.includes(kind);
    if (!isContainer && !isPlainData(input)) return input;

    results.set(input, input);
    const isArray = kind === 'Array';
    const pairs = isContainer ? grouped(input as Iterable<Pair>) : Object.entries(input);
    let changed = isContainer;
    let needsNesting = !isArray && mayBeList(pairs);
    for (const pair of pairs) {
      const value = this.clean(pair[1], levels - 1);
      changed ||= value !== pair[1];
      needsNesting ||= mayBeNested(pair[0]) || (isObject(value) && !!this.unnested?.has(value));
      pair[1] = value;
    }

    let cleaned = input;
    if (changed) {
      const copy = (isArray ? new Array<unknown>((input as unknown[]).length) : {}) as Record<
        string,
        unknown
      >;
      for (const [key, value] of pairs) if (value !== undefined) setKey(copy, key, value);
      cleaned = kind === 'Headers' ? caseInsensitive(copy) : copy;
      results.set(input, cleaned).set(cleaned, cleaned);
    }
    if (needsNesting && kind !== 'Headers')
      (this.unnested ??= new Map()).set(cleaned, {
        removed: changed ? pairs.filter(([, value]) => value === undefined) : [],
      });
    return cleaned;
  }
}

/** Returns whether a value is an array, or an object that inherits no method or getter, which a copy would lose. */
export function isPlainData(value: unknown): value is object {
  const kind = builtInTypeOf(value);
  if (kind !== 'Object') return kind === 'Array';
  // The last prototype is `Object.prototype` of some realm. `process.env` has an empty prototype before that.
  for (let prototype: unknown = Object.getPrototypeOf(value); isObject(prototype);) {
    const next: unknown = Object.getPrototypeOf(prototype);
    if (next && Reflect.ownKeys(prototype).some((name) => name !== 'constructor')) return false;
    prototype = next;
  }
  return true;
}

/** Returns whether an object may stand for a list. An object has its integer keys first, so two pairs are enough to tell. */
function mayBeList(pairs: readonly Pair[]): boolean {
  const [first] = pairs;
  return !!first && isIndex(first[0]) && (isObject(first[1]) || isIndex(pairs.at(-1)?.[0]));
}

function grouped(entries: Iterable<Pair>): Pair[] {
  const groups = new Map<string, unknown[]>();
  for (const [key, value] of entries) if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  return Array.from(groups, ([key, values]) => [key, values.length > 1 ? values : values[0]]);
}

/** Returns a view that finds a header by its name in any case, as `Headers` does. The keys are in lower case. */
function caseInsensitive(headers: Record<string, unknown>): object {
  const keyOf = (name: string | symbol): string | symbol =>
    typeof name === 'string' && Object.hasOwn(headers, name.toLowerCase()) ? name.toLowerCase() : name;
  return new Proxy(headers, {
    get: (target, name) => propertyOf(target, keyOf(name)),
    has: (target, name) => keyOf(name) in target,
  });
}
