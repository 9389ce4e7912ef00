// The interfaces through which other tokens work with `fromText`, which builds from forms and query strings. Only
// `fromText` imports the implementation, so a bundler drops that code if `fromText` is unused.
import type { Path, Token } from '../core/types';
import type { Context } from './context';
import type { Place } from './place';
import type { Plan, Planner } from './plan';

/** What `fromText` needs to know about a `listOf`. */
export interface ListOfItems {
  readonly item: Plan;
  readonly itemToken: Token;
  readonly planner: Planner;
}

/** What the `fromText` tokens of one build know about their inputs. */
export interface TextInputs {
  /**
   * Converts an object whose keys are all indexes, such as `{ 0: 'a', 1: 'b' }`, to an array of its items. Returns
   * `undefined` for any other input. Throws an `InputError` if the indexes conflict.
   */
  indexedItems(input: unknown): unknown[] | undefined;
  /**
   * Builds a list that needs the special rules for forms, and returns the outcome. That is a list whose items were sent
   * with indexes, as in `tags[3]=a`, or that has empty items to skip. Returns `undefined` for any other list, which the
   * caller then builds in the usual way.
   */
  buildList(list: ListOfItems, items: readonly unknown[], context: Context): unknown;
  /**
   * Returns the index that the client sent for each item of `list`. For example, `tags[3]=a&tags[7]=b` becomes the list
   * `['a', 'b']`, whose sent indexes are `[3, 7]`. Returns `undefined` if the list was not sent with indexes.
   */
  sentIndexes(list: unknown): readonly number[] | undefined;
  /**
   * Rewrites a path into `input` to use the indexes that the client sent. If the only tag was sent as `tags[3]=a`, the
   * path `['tags', 0]` becomes `['tags', 3]`.
   */
  sentPath(input: unknown, path: Path): Path;
  /**
   * Returns a special plan for form data that user code passes on to `token`, for example with `context.build`. The
   * data may still have flat names such as `address.city`, which the plan turns into nested objects before it builds
   * `token`. Returns `undefined` if the token's ordinary plan will do.
   */
  planFor(token: unknown, input: unknown, place: Place): Plan | undefined;
}
