// The first pass of `fromText`, which does not depend on the token. It removes empty values, and converts web
// containers (`FormData`, `URLSearchParams` and `Headers`) to plain objects.
import { builtInTypeOf, isObject, isPlainObject, propertyOf } from '../core/values';
import { setKey, WEB_CONTAINERS } from '../engine/input-access';
import { isIndex, mayBeNested } from './names';

export type Pair = [key: string, value: unknown];

/**
 * A note about an object that still needs the second pass of `fromText` (see nest.ts), because the object or an object
 * inside it has keys such as `a.b` or `0`. Only the second pass can nest those keys, since that depends on the token.
 */
export interface Unnested {
  /**
   * The keys that `fromText` has taken out of the object, with their values. `clean` takes out keys whose value is
   * empty, and the second pass takes out flat names such as `a.b` when it nests them. They are remembered because
   * nesting needs every name that was sent: `tags[1]=` is empty, but may still be an item of the list.
   */
  readonly removed: readonly Pair[];
  /**
   * Set if the second pass has already nested the object for a user's function. Holds the nested values that it added,
   * such as `a: { b: 1 }` in place of `'a.b': 1`, so that the nesting can be undone and redone for another token.
   */
  readonly added?: ReadonlyMap<string, unknown>;
}

export class Cleaner {
  /** Caches the result for each object, so that a shared or cyclic object is read only once. */
  readonly results = new Map<object, unknown>();
  /**
   * The cleaned objects that need the second pass (see nest.ts). It stays `undefined` for a form with only plain names.
   */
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

/**
 * Returns whether a value is safe to copy: an array, a plain object, or an object whose prototypes have no members,
 * such as `process.env`. The copy of any other instance would lose its inherited methods and getters.
 */
export function isPlainData(value: unknown): value is object {
  const kind = builtInTypeOf(value);
  if (kind !== 'Object') return kind === 'Array';
  if (isPlainObject(value)) return true;
  const prototype = Object.getPrototypeOf(value) as object;
  return Reflect.ownKeys(prototype).every((name) => name === 'constructor') && isPlainData(prototype);
}

/**
 * Returns whether an object may stand for a list, as `{ 0: 'a', 1: 'b' }` does. That is so if all its keys are indexes,
 * or if its first key is an index that holds an object. JavaScript orders integer keys first, so it is enough to check
 * the first and the last pair.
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
