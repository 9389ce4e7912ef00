// User code may start a build of its own, as a service does to parse its settings. If that build's error escapes
// through a factory, its input decides whose fault it is.
import { isObject, kindOf, propertyOf } from '../core/values';
import { BUILD_INPUT, isInputIssue, type BuildError } from './build-error';

/** A getter may make new objects without end, so a search calls only so many. */
const MAX_GETTERS = 10_000;

/** Whether an error blames an input that was neither absent, nor `own`, nor a piece of it. */
export function blamesOtherInput(error: BuildError, own: unknown): boolean {
  const input = error[BUILD_INPUT];
  if (input === undefined || !error.issues.some(isInputIssue)) return false;
  if (typeof own === 'string' && typeof input === 'string' && input) return !own.includes(input);
  return !liesWithin(input, own);
}

function liesWithin(wanted: unknown, whole: unknown): boolean {
  const found = new Set([whole]);
  let gettersLeft = MAX_GETTERS;
  // A Set's iterator also visits what is added on the way, so the search goes breadth first.
  for (const value of found) {
    if (found.has(wanted)) return true;
    if (!isObject(value) || ArrayBuffer.isView(value)) continue;
    const reads: (() => unknown[])[] = [
      (): unknown[] => Object.values(value),
      () => (holdsEntries(value) ? [...value].flat() : []),
      ...gettersOf(value).map((name) => () => (gettersLeft-- > 0 ? [propertyOf(value, name)] : [])),
    ];
    for (const read of reads) {
      try {
        for (const piece of read()) found.add(piece);
      } catch {
        // What cannot be read was not the input of a build either.
      }
    }
  }
  return false;
}

/** Other iterables may be endless, or be used up by reading them. */
function holdsEntries(value: object): value is Iterable<unknown> {
  return ['Map', 'Set', 'URLSearchParams', 'FormData', 'Headers'].includes(kindOf(value));
}

/** The names of the getters that an instance has from its classes. */
function gettersOf(value: object): string[] {
  const prototype: unknown = Object.getPrototypeOf(value);
  if (Array.isArray(value) || !isObject(prototype) || !Object.getPrototypeOf(prototype)) return [];
  const members = Object.entries(Object.getOwnPropertyDescriptors(prototype));
  return [...members.filter(([, member]) => 'get' in member).map(([name]) => name), ...gettersOf(prototype)];
}
