// The option `partial`: an entry whose field is absent is skipped, so its token applies no default.
import type { Entry } from '../core/definition';
import type { Path, Token } from '../core/types';
import type { Context } from '../engine/context';
import { Field, isPolluted, isRecord } from '../engine/input-access';
import type { Planner } from '../engine/plan';
import { knownKeys } from '../readers/known-keys';
import { ignoresInput, receiversOf } from '../readers/receivers';
import { Part, type FieldPart } from './aggregate-part';
import { findOwner } from './inherited-field';

/** The product of a skipped entry. `undefined` would not do, because in a patch `undefined` means "clear it". */
export const SKIPPED = Symbol('skipped');

/** Wraps the part of an entry so that it runs only if the input has something that the entry reads. */
export function patchPart(
  part: Part | FieldPart,
  { given, token }: Entry,
  planner: Planner,
): Part | FieldPart {
  const isSent = ignoresInput(given, planner) ? undefined : presenceTest(token, planner);
  if (!isSent) return part;
  return new Part(
    {
      run: (input, context) => (isSent(input, context) ? part.start(input, isPolluted(), context) : SKIPPED),
    },
    part.field,
  );
}

/** Returns `undefined` for a token that reads the whole input in a way that cannot be seen. Such a token always runs. */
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

/** A step that throws or has the wrong type counts as a value, so that the entry runs and reports the fault. */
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

/** A dictionary of the whole input is absent only from an empty patch. A proxy that throws counts as a value too. */
function hasAnyKey(input: unknown): boolean {
  try {
    return Object.keys(input as object).length > 0;
  } catch {
    return true;
  }
}
