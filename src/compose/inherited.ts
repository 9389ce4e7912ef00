import { assertToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { Composite } from '../run/composite';
import type { Context } from '../run/context';
import { enclosing, type Place } from '../run/place';
import { provenByToken } from '../tokens/casts';
import { nameOf } from '../tokens/inspect';
import type { Key, OutputOf, Token } from '../tokens/types';
import { fieldAt, isPolluted, isRecord } from './fields';
import { FieldPart } from './part';

/**
 * Like `field`, from the nearest input that has the field: this one, then each enclosing one. Its issues are
 * at that field.
 */
export function inherited<K extends Token>(name: string | number, token: K): Key<OutputOf<K>> {
  const field = fieldAt(name, 'Cannot make an inherited field');
  assertToken(token, `Cannot make the inherited field ${quote(name)}`);
  const wiring = { uses: [{ token, as: String(name) }] };
  return provenByToken(
    new Composite(`inherited ${name}: ${nameOf(token)}`, wiring, (planner) => {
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
    }),
  );
}

/** A builder's part adds its name to the path of the same input. The field belongs to the place before that. */
function backAt(place: Place, context: Context): Context {
  let owner = place;
  for (let outer = enclosing(owner); outer && outer.input === place.input; outer = enclosing(outer))
    owner = outer;
  return context.inside(owner, owner.input);
}
