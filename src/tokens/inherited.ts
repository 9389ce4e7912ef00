import { nameOf } from '../core/inspect';
import type { Key, OutputOf, Token } from '../core/types';
import { Composite } from '../engine/composite';
import type { Context } from '../engine/context';
import { fieldAt, isPolluted, isRecord } from '../engine/input-access';
import { enclosing, type Place } from '../engine/place';
import type { Run } from '../engine/plan';
import { assertToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { FieldPart } from '../plans/aggregate-part';

/**
 * Like `field`, from the nearest input that has the field: this one, then each enclosing one. Its issues are
 * at that field.
 */
export function inherited<K extends Token>(name: string | number, token: K): Key<OutputOf<K>> {
  const field = fieldAt(name, 'Cannot make an inherited field');
  assertToken(token, `Cannot make the inherited field ${quote(name)}`);
  return new Composite(
    `inherited ${name}: ${nameOf(token)}`,
    { kind: 'inherited', name, token },
    (planner): Run => {
      const part = new FieldPart(field, token, planner);
      return (_input, context) => {
        const polluted = isPolluted();
        for (let place: Place | undefined = context; place; place = enclosing(place)) {
          if (!isRecord(place.input, field.isIndex)) continue;
          let value: unknown;
          try {
            value = field.read(place.input, polluted);
          } catch (thrown) {
            return field.threw(thrown, backAt(place, context));
          }
          if (value !== undefined) return part.fromValue(value, backAt(place, context));
        }
        return part.fromValue(undefined, context);
      };
    },
  );
}

/** A builder's part adds its name to the path of the same input. The field belongs to the place before that. */
function backAt(place: Place, context: Context): Context {
  let owner = place;
  for (let outer = enclosing(owner); outer && outer.input === place.input; outer = enclosing(outer))
    owner = outer;
  return context.inside(owner, owner.input);
}
