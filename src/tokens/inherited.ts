import { nameOf } from '../core/inspect';
import type { Key, OutputOf, Token } from '../core/types';
import { Composite } from '../engine/composite';
import { fieldAt } from '../engine/input-access';
import { assertEntryToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { FieldPart } from '../plans/aggregate-part';
import { InheritedField } from '../plans/inherited-field';
import { readerOf } from '../queries/receivers';

/**
 * Returns a token that builds `token` from the field `name` of the current input or, if the field is absent there, of
 * the nearest enclosing input that has it. For example, each line of an order can read the order's `currency`. Issues
 * are reported at the path where the field was found.
 *
 * The field is built once, so all the objects that inherit the same field share one product.
 *
 * The search skips the keys of lists and dictionaries, and the fields that a schema or a pipe has removed.
 */
export function inherited<K extends Token>(name: string | number, token: K): Key<OutputOf<K>> {
  const field = fieldAt(name, 'Cannot make an inherited field');
  assertEntryToken(token, `Cannot make the inherited field ${quote(name)}`);
  return new Composite(
    `inherited ${name}: ${nameOf(token)}`,
    { kind: 'inherited', name, token },
    (planner) =>
      new InheritedField(new FieldPart(field, token, planner), readerOf(token, planner)?.kind === 'instance'),
  );
}
