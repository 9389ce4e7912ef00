// User code may start a separate build, for example a service that parses its settings. If the error of that build
// propagates through a factory, the failed build's input shows whether the outer input or the program is at fault.
import { builtInTypeOf, isObject, propertyOf } from '../core/values';
import { BUILD_INPUT, isInputIssue, type BuildError } from './build-error';

/** Limits the getter calls in one search, because getters can create new objects forever. */
const MAX_GETTERS = 10_000;

/**
 * Returns whether the error has an input issue about a value that is neither `outerInput` nor contained in it. Returns
 * `false` if the failed build had no input.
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
        // A property that throws when it is read cannot have supplied the input of the failed build.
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
