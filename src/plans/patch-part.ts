// Implements the option `partial`, which builds a patch: an object with only the properties that the input mentions. An
// entry whose field is absent is skipped entirely, so even a `withDefault` token adds no value.
import type { Entry } from '../core/definition';
import type { Path, Token } from '../core/types';
import type { Context } from '../engine/context';
import { Field, isPolluted, isRecord } from '../engine/input-access';
import type { Planner } from '../engine/plan';
import { knownKeys } from '../readers/known-keys';
import { ignoresInput, receiversOf } from '../readers/receivers';
import { Part, type FieldPart } from './aggregate-part';
import { findOwner } from './inherited-field';

/**
 * The result of an entry that was skipped. `undefined` cannot serve, because in a patch it means "clear this value".
 */
export const SKIPPED = Symbol('skipped');

/** Wraps an entry's part so that the part runs only if the input contains a field that the entry reads. */
export function patchPart(
  part: Part | FieldPart,
  { given, token }: Entry,
  planner: Planner,
): Part | FieldPart {
  const isPresent = ignoresInput(given, planner) ? undefined : presenceTest(token, planner);
  if (!isPresent) return part;
  return new Part(
    {
      run: (input, context) =>
        isPresent(input, context) ? part.start(input, isPolluted(), context) : SKIPPED,
    },
    part.field,
  );
}

/**
 * Returns a function that tests whether an input contains a field that the token reads. Returns `undefined` if those
 * fields are unknown, as for a factory that receives the whole input. Such a token always runs.
 */
function presenceTest(
  token: Token,
  planner: Planner,
): ((input: unknown, context: Context) => boolean) | undefined {
  const reader = receiversOf(token, planner).at(-1)?.definition;
  if (reader?.kind === 'inherited') {
    const field = new Field(reader.name);
    return (_input, context) => findOwner(field, context) !== undefined;
  }
  const { keys, all } = knownKeys({ kind: 'alias', token }, planner);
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
 * Returns whether the input has any key. This is the presence test for an entry that reads every key, such as a
 * `recordOf`. If a proxy throws, the answer is `true`, so that the entry runs and reports the error.
 */
function hasAnyKey(input: unknown): boolean {
  try {
    return Object.keys(input as object).length > 0;
  } catch {
    return true;
  }
}
