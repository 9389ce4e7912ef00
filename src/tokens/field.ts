import { provenByToken } from '../core/casts';
import { nameOf } from '../core/inspect';
import type { At, Key, OutputOf, Path, Token } from '../core/types';
import { Composite } from '../engine/composite';
import { fieldAt, type Field } from '../engine/input-access';
import type { Planner } from '../engine/plan';
import { assertToken } from '../errors/registration-error';
import { pathText } from '../errors/text';
import { FieldPart, Part } from '../plans/aggregate-part';

/**
 * A token that builds `token` from a field of the input. `at` is a name, an index or an array of them. An
 * absent or null step on the way makes the field absent.
 */
export function field<K extends Token>(at: At, token: K): Key<OutputOf<K>> {
  const steps = fieldAt(at, 'Cannot make a field');
  const path = [at].flat();
  assertToken(token, `Cannot make the field ${pathText(path)}`);
  return provenByToken(new FieldToken(steps, path, token));
}

class FieldToken extends Composite {
  readonly partFor: (planner: Planner) => FieldPart;

  constructor(steps: Field, at: Path, token: Token) {
    const as = pathText(at);
    const partFor = (planner: Planner): FieldPart => new FieldPart(steps, token, planner);
    super(`${as}: ${nameOf(token)}`, { uses: [{ token, as }], at }, partFor);
    this.partFor = partFor;
  }
}

/** A token as the part of an aggregate, which checks once for all its fields that the input is a record. */
export function partOf(token: Token, planner: Planner): Part | FieldPart {
  if (token instanceof FieldToken && !planner.isRegistered(token)) return token.partFor(planner);
  return new Part(planner.planFor(token));
}
