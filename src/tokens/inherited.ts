import { nameOf } from '../core/inspect';
import type { Key, OutputOf, Token } from '../core/types';
import { Composite } from '../engine/composite';
import { fieldAt } from '../engine/input-access';
import { assertEntryToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { FieldPart } from '../plans/aggregate-part';
import { InheritedField } from '../plans/inherited-field';

/**
 * Like `field`, from the nearest input that has the field: this one, then each enclosing one. Its issues are
 * at that field. It is built once for the input that has it, so all that inherit it get the same product.
 */
export function inherited<K extends Token>(name: string | number, token: K): Key<OutputOf<K>> {
  const field = fieldAt(name, 'Cannot make an inherited field');
  assertEntryToken(token, `Cannot make the inherited field ${quote(name)}`);
  return new Composite(
    `inherited ${name}: ${nameOf(token)}`,
    { kind: 'inherited', name, token },
    (planner) => new InheritedField(new FieldPart(field, token, planner)),
  );
}
