// A patch is an object with the option `partial`. Its build runs an entry only if the input has a field that the entry
// reads, and the entry is then called "sent". `toPlain` applies the same rule to the data that it writes.
import type { Entry, Resolver } from '../core/definition';
import type { Path } from '../core/types';
import { isObject } from '../core/values';
import { Field, isRecord } from '../engine/input-access';
import { keysReadBy } from './known-keys';
import { ignoresInput, readerOf } from './receivers';

/**
 * Returns a function that tests whether an input contains a field that the entry reads. Returns `undefined` for an
 * entry that always runs: a service, or a token whose fields are unknown, such as a factory that gets the whole input.
 */
export function sentTest(
  { given, token }: Entry,
  resolver: Resolver,
): ((input: unknown) => boolean) | undefined {
  if (ignoresInput(given, resolver)) return undefined;
  const reader = readerOf(token, resolver);
  const { keys, all } = keysReadBy(token, resolver);
  if (all) return hasAnyKey;
  const paths = reader?.kind === 'field' ? [reader.at, ...reader.aliases] : Array.from(keys, (key) => [key]);
  const fields = paths.map((path: Path) => path.map((step) => new Field(step)));
  return fields.length ? (input) => fields.some((steps) => hasValueAt(steps, input)) : undefined;
}

/**
 * Returns whether the input has a value at a path. A getter that throws or a value of the wrong type along the path
 * counts as present, so that the entry runs and reports the problem.
 */
function hasValueAt(steps: readonly Field[], input: unknown): boolean {
  let value = input;
  try {
    for (const step of steps) {
      if (value === undefined || value === null) return false;
      if (!isRecord(value, step.isIndex || value === input)) return true;
      value = step.read(value, true);
    }
  } catch {
    return true;
  }
  return value !== undefined;
}

/**
 * Returns whether the input has any key. This is the test for an entry that reads every key, such as a
 * `recordOf`. If a proxy throws, the answer is `true`, so that the entry runs and reports the error.
 */
function hasAnyKey(input: unknown): boolean {
  try {
    return isObject(input) && Object.keys(input).length > 0;
  } catch {
    return true;
  }
}
