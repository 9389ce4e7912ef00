// A factory may throw the `BuildError` of a separate build that user code started. If that build was given a piece of
// the factory's input, its issues are the fault of whoever sent the input. If it was given other data, as when a
// service parses its own settings, they are the program's fault. This module tells the two cases apart.
import { builtInTypeOf, isObject, propertyOf } from '../core/values';
import { BUILD_INPUT, isInputIssue, type BuildError } from './build-error';

/**
 * The most getters to call in one search of an input. A getter can return a new object on every call, so without a
 * limit the search might never end.
 */
const MAX_GETTERS = 10_000;

/**
 * Returns whether `error` reports invalid input in data that did not come from `outerInput`. That is so if the failed
 * build's input is not `outerInput`, a value nested in it, or (for strings) a substring of it. Returns `false` if the
 * error has no recorded input.
 */
export function blamesOtherInput(error: BuildError, outerInput: unknown): boolean {
  const input = error[BUILD_INPUT];
  if (input === undefined || !error.issues.some(isInputIssue)) return false;
  if (typeof outerInput === 'string' && typeof input === 'string' && input)
    return !outerInput.includes(input);
  return !isContainedIn(input, outerInput);
}

/** Returns whether `wanted` is `whole`, or is reachable through its properties, getters or collection entries. */
function isContainedIn(wanted: unknown, whole: unknown): boolean {
  const found = new Set([whole]);
  let gettersLeft = MAX_GETTERS;
  // A Set's iterator also visits values added during the loop, which makes this a breadth-first search.
  for (const value of found) {
    if (found.has(wanted)) return true;
    if (!isObject(value) || ArrayBuffer.isView(value)) continue;
    const reads: (() => unknown[])[] = [
      (): unknown[] => Object.values(value),
      () => (isBuiltInCollection(value) ? [...value].flat() : []),
      ...gettersOf(value).map((name) => () => (gettersLeft-- > 0 ? [propertyOf(value, name)] : [])),
    ];
    for (const read of reads) {
      try {
        for (const piece of read()) found.add(piece);
      } catch {
        // Skip a property that throws when it is read. User code cannot have taken `wanted` from that property either.
      }
    }
  }
  return false;
}

/** Returns whether the value is a collection that is safe to iterate. Other iterables may be infinite or single-use. */
function isBuiltInCollection(value: object): value is Iterable<unknown> {
  return ['Map', 'Set', 'URLSearchParams', 'FormData', 'Headers'].includes(builtInTypeOf(value));
}

/** Returns the names of the getters that an instance inherits from its classes. */
function gettersOf(value: object): string[] {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (Array.isArray(value) || !isObject(prototype) || !Object.getPrototypeOf(prototype)) return [];
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return [...members.filter(([, member]) => 'get' in member).map(([name]) => name), ...gettersOf(prototype)];
}
