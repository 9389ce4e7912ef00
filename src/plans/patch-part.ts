// Implements the option `partial`, which builds a patch: an object with only the properties that the input mentions. An
// entry whose field is absent is skipped entirely, so even a `withDefault` token adds no value.
import type { Entry } from '../core/definition';
import type { Context } from '../engine/context';
import { Field, isPolluted } from '../engine/input-access';
import type { Planner } from '../engine/plan';
import { readerOf } from '../queries/receivers';
import { sentTest } from '../queries/sent';
import { Part, type FieldPart } from './aggregate-part';
import { findOwner } from './inherited-field';

/**
 * The result of an entry that was skipped. `undefined` cannot serve, because in a patch it means "clear this value".
 */
export const SKIPPED = Symbol('skipped');

/** Wraps an entry's part so that the part runs only if the input contains a field that the entry reads. */
export function patchPart(part: Part | FieldPart, entry: Entry, planner: Planner): Part | FieldPart {
  const isSent = sentTestInBuild(entry, planner);
  if (!isSent) return part;
  return new Part(
    {
      run: (input, context) => (isSent(input, context) ? part.start(input, isPolluted(), context) : SKIPPED),
    },
    part.field,
  );
}

/** Returns the entry's `sentTest`. The field of an `inherited` entry also counts if an enclosing input has it. */
function sentTestInBuild(
  entry: Entry,
  planner: Planner,
): ((input: unknown, context: Context) => boolean) | undefined {
  const reader = readerOf(entry.token, planner);
  if (reader?.kind !== 'inherited') return sentTest(entry, planner);
  const field = new Field(reader.name);
  return (_input, context) => findOwner(field, context) !== undefined;
}
