// The first pass of `fromText`, which does not depend on the token. It removes empty values, and converts web
// containers (`FormData`, `URLSearchParams` and `Headers`) to plain objects.
import { builtInTypeOf, isObject, propertyOf } from '../../core/values';
import { setKey, WEB_CONTAINERS } from '../../engine/input-access';
import { isIndex, mayBeNested } from './names';

export type Pair = [key: string, value: unknown];

/**
 * Describes an object that needs the second pass, because the object or an object inside it has keys such as `a.b` or
 * `0`. How those keys are nested depends on the token.
 */
export interface Unnested {
  /** The original keys that the object no longer has. Empty values are included, because they may be list items. */
  readonly removed: readonly Pair[];
  /** If the object was already nested for user code, the nested values that replaced some of the removed keys. */
  readonly added?: ReadonlyMap<string, unknown>;
}

export class Cleaner {
  /** Caches the result for each object, so that a shared or cyclic object is read only once. */
  readonly results = new Map<object, unknown>();
  /** The results that need the second pass. A flat form has none. */
  unnested: Map<unknown, Unnested> | undefined;

  /**
   * Returns the input with `""` and empty file fields removed. Each web container becomes an object, in which a
   * repeated key has an array of values. An empty item of an array becomes `undefined`, so that the other items keep
   * their indexes. The input is never changed, and is copied only where the result differs.
   *
   * @param levels The number of levels to clean. Deeper values are skipped, because a build would refuse them.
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

/** Returns whether a value is safe to copy: an array, or an object with no inherited method or getter to lose. */
export function isPlainData(value: unknown): value is object {
  const kind = builtInTypeOf(value);
  if (kind !== 'Object') return kind === 'Array';
  // Skip the last prototype, which is some realm's `Object.prototype`. Allow an empty prototype, as `process.env` has.
  for (let prototype: unknown = Object.getPrototypeOf(value); isObject(prototype);) {
    const next: unknown = Object.getPrototypeOf(prototype);
    if (next && Reflect.ownKeys(prototype).some((name) => name !== 'constructor')) return false;
    prototype = next;
  }
  return true;
}

/**
 * Returns whether an object may represent a list. Integer keys come first in an object, so it is enough to check the
 * first and the last pair.
 */
function mayBeList(pairs: readonly Pair[]): boolean {
  const [first] = pairs;
  return !!first && isIndex(first[0]) && (isObject(first[1]) || isIndex(pairs.at(-1)?.[0]));
}

function grouped(entries: Iterable<Pair>): Pair[] {
  const groups = new Map<string, unknown[]>();
  for (const [key, value] of entries) if (!groups.get(key)?.push(value)) groups.set(key, [value]);
  return Array.from(groups, ([key, values]) => [key, values.length > 1 ? values : values[0]]);
}

/**
 * Returns a proxy that looks up headers case-insensitively, as `Headers` does. The keys of `headers` are lower case.
 */
function caseInsensitive(headers: Record<string, unknown>): object {
  const keyOf = (name: string | symbol): string | symbol =>
    typeof name === 'string' && Object.hasOwn(headers, name.toLowerCase()) ? name.toLowerCase() : name;
  return new Proxy(headers, {
    get: (target, name) => propertyOf(target, keyOf(name)),
    has: (target, name) => keyOf(name) in target,
  });
}
