import type { Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { TextPlan } from './text-plan';

/**
 * Returns a token that builds `token` from input whose values are all text: a `FormData`, a `URLSearchParams`, a
 * `Headers`, environment variables or a CSV row. These rules apply to `token` and to every token inside it:
 *
 * - An empty string and an empty file field count as absent.
 * - Where a list is expected, a single value counts as a list with one item. Empty items are dropped, unless their token
 *   accepts an absent value. For a scalar, a repeated key is an issue. `Headers` itself joins repeated headers.
 * - `Boolean` also accepts `on`, `off`, `yes`, `no`, `1` and `0`, in any case, and the numbers 1 and 0. A false value
 *   followed by a true value is true, because a hidden field before a checked checkbox sends both.
 * - Names such as `to.city`, `items[0][sku]` and `tags[]` create nested objects and lists.
 *
 * Nested names follow these rules:
 *
 * - The names of a `Headers` are never nested, and `__proto__` is an ordinary key, as it is for `recordOf`.
 * - Indexes give the order, gaps are closed, and an issue has the index that was sent. An object whose keys are all
 *   indexes, as qs returns for a long list, is a list too. An object or an item whose fields are all empty is absent.
 * - A name is not split if a token reads the whole name, as `field('hub.mode', …)` and `recordOf(String)` do, if no
 *   token expects an object or a list at its first step, or if it is malformed, as `a[0]b` is. `exact` reports the
 *   whole name. A dictionary also keeps a key whose value is already an object, as in
 *   `{ 'example.com': { port: 80 } }`.
 * - A factory that receives the form can read both `input['to.city']` and `input.to.city`. Only the first is
 *   enumerable.
 * - Conflicting names fail the whole `fromText` with one issue: `to=1&to.city=2`, or `a[0]` together with `a[]`,
 *   `a[00]` or `a[b]`. So does `items[].sku`, which needs an index. `a.b=1&a[b]=2` is a repeated key.
 * - An index above 2^53 − 1 is `TOO_LARGE`, and a large index below that costs nothing extra. A name with more steps
 *   than `maxDepth` allows is `TOO_DEEP`. `maxItems` limits each list and dictionary.
 *
 * Calls with the same argument return the same token.
 */
export function fromText<K extends Token>(token: K): Key<OutputOf<K>> {
  return wrapper(
    'text',
    token,
    (name) => name,
    (inner, planner) => new TextPlan(token, inner, planner),
  );
}
