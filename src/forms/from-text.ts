import type { Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { TextPlan } from './text-plan';

/**
 * Returns a token that builds `token` from input whose values are all text: a `FormData`, a `URLSearchParams`, a
 * `Headers`, environment variables or a CSV row. These rules apply to `token` and to every token inside it:
 *
 * - An empty string counts as an absent value.
 * - Where a list is expected, a single value counts as a list with one item.
 * - `Boolean` also accepts `on`, `yes` and `1`.
 * - Names such as `to.city`, `items[0][sku]` and `tags[]` create nested objects and lists.
 */
export function fromText<K extends Token>(token: K): Key<OutputOf<K>> {
  return wrapper(
    'text',
    token,
    (name) => name,
    (inner, planner) => new TextPlan(token, inner, planner),
  );
}
