import { nameOf } from '../core/inspect';
import type { At, Key, OutputOf, Token } from '../core/types';
import { Composite } from '../engine/composite';
import { fieldAt } from '../engine/input-access';
import { assertToken } from '../errors/registration-error';
import { pathText } from '../errors/text';
import { FieldPart } from '../plans/aggregate-part';

/**
 * A token that builds `token` from a field of the input. `at` is a name, an index or an array of them. An
 * absent or null step on the way makes the field absent.
 */
export function field<K extends Token>(at: At, token: K): Key<OutputOf<K>> {
  const steps = fieldAt(at, 'Cannot make a field');
  const path = [at].flat();
  assertToken(token, `Cannot make the field ${pathText(path)}`);
  const name = `${pathText(path)}: ${nameOf(token)}`;
  return new Composite(
    name,
    { kind: 'field', at: path, token },
    (planner) => new FieldPart(steps, token, planner),
  );
}
