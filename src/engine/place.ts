import type { At, Path } from '../core/types';

/** A position in a build: the current input, linked to the positions that enclose it. */
export interface Place {
  readonly parent: Place | undefined;
  /**
   * The path from the parent to this place, such as a field name or an index. The `inherited` token reads a field of an
   * enclosing object, so for that token `at` is instead the `Place` of the enclosing object.
   */
  readonly at: At | Place | undefined;
  readonly input: unknown;
  /** The nesting level that is compared with `maxDepth`. The root has depth 1. */
  readonly depth: number;
  /** The plan that builds the value at this place. `undefined` if this place only changes the path or the input. */
  readonly plan: object | undefined;
}

// The following constants are special values of `Place.at` that mark a kind of place. Each is an empty array, so it
// adds nothing to an issue's path. Comparing with `===` distinguishes them from each other and from a user's `[]`.
/** Marks a place whose input was computed from its parent's input, such as the output of a schema or a `pipe` step. */
export const REPLACED: Path = [];
/** Marks a place whose input is a list or a dictionary. `inherited` does not look for fields in such an input. */
export const COLLECTION: Path = [];

/** Marks the place where a `fromText` token starts. The rules for forms and query strings apply inside it. */
export const TEXT: Path = [];

/** Marks a place whose value comes from the program, such as a service. An invalid value is the program's fault. */
export const NOT_INPUT: Path = [];

/** Marks the place of a property that is declared with `writeOnly()`, such as a password. */
export const WRITE_ONLY: Path = [];

/**
 * Returns whether a place is inside a property that is declared with `writeOnly()`. Unlike `isUnder`, this follows the
 * `parent` links, so it is also true for an outer object's field that the property reads with `inherited`.
 */
export function isInWriteOnlyEntry(place: Place): boolean {
  for (let here: Place | undefined = place; here; here = here.parent) if (here.at === WRITE_ONLY) return true;
  return false;
}

/** Returns whether a place, or a place that encloses it, has this marker as its `at`. */
export function isUnder(marker: Path, place: Place): boolean {
  for (let here: Place | undefined = place; here; here = enclosing(here)) if (here.at === marker) return true;
  return false;
}

/**
 * Returns whether a place is inside a `fromText`. This walks all the ancestors, so keep it off the fast path: call it
 * only after the ordinary check of a value has failed.
 */
export function isText(place: Place): boolean {
  return isUnder(TEXT, place);
}

/**
 * Returns whether `at` is an ancestor `Place` rather than a path. The `inherited` token sets `at` to the place of the
 * enclosing object whose field it reads.
 */
export function goesBack(at: Place['at']): at is Place {
  return typeof at === 'object' && 'depth' in at;
}

/** Returns the place that encloses this place in the input: the ancestor that `at` points to, or else the parent. */
export function enclosing({ at, parent }: Place): Place | undefined {
  return goesBack(at) ? at : parent;
}

/** Returns the path from the enclosing place to this place. */
export function stepsOf({ at }: Place): Path {
  if (typeof at === 'object') return 'depth' in at ? [] : at;
  return at === undefined ? [] : [at];
}

export function pathOf(place: Place): Path {
  const steps: Path[number][] = [];
  for (let here: Place | undefined = place; here; here = enclosing(here)) {
    const { at } = here;
    if (typeof at === 'object') steps.push(...[...stepsOf(here)].reverse());
    else if (at !== undefined) steps.push(at);
  }
  return steps.length > 1 ? steps.reverse() : steps;
}

/** Returns whether an enclosing place runs the same plan with the same input, at the same path. */
export function repeatsItself(place: Place): boolean {
  for (let here = place; here.parent && !stepsOf(here).length; here = here.parent) {
    // A schema that runs before a factory hands on a copy of the input, which counts as the same input.
    if (!Object.is(here.input, here.parent.input) && here.at !== REPLACED) return false;
    if (here.parent.plan === place.plan) return true;
  }
  return false;
}
