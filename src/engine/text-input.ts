// What the rest of the library may ask about the input of `fromText`. The code is in plans/forms/, which only
// `fromText` imports, so a bundle without `fromText` drops that code.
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
  /** Returns the items of an object whose keys are all indexes. Throws an `InputError` if the indexes conflict. */
  indexedItems(input: unknown): unknown[] | undefined;
  /**
   * Builds a list whose items were sent with indexes, or that has empty items to skip, and returns the outcome. Returns
   * `undefined` for any other list, which the caller then builds in the usual way.
   */
  buildList(list: ListOfItems, items: readonly unknown[], context: Context): unknown;
  /** Returns the index that was sent for each item, if `list` is an array that was made from indexed names. */
  sentIndexes(list: unknown): readonly number[] | undefined;
  /** Returns a path into `input`, with each position in a list replaced by the index that was sent. */
  sentPath(input: unknown, path: Path): Path;
  /** Returns the plan for a value that user code passes on, if the names in `input` must first be nested for `token`. */
  planFor(token: unknown, input: unknown, place: Place): Plan | undefined;
}
