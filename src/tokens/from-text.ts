import type { Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { TextPlan } from '../plans/forms/text-plan';

/**
 * Returns a token for input that is all text: a `FormData`, a `URLSearchParams`, a `Headers`, the environment or a row
 * of CSV. Under this token `""` is absent, one value serves as a list of one, `Boolean` also takes `on`, `yes` and `1`,
 * and names such as `to.city`, `items[0][sku]` and `tags[]` make nested objects and lists.
 */
export function fromText<K extends Token>(token: K): Key<OutputOf<K>> {
  return wrapper(
    'text',
    token,
    (name) => name,
    (inner, planner) => new TextPlan(token, inner, planner),
  );
}
