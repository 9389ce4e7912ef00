import type { At, Path } from '../core/types';

/** A position in a build: the current input, linked to the positions that enclose it. */
export interface Place {
  readonly parent: Place | undefined;
  /** The path from the parent to this place. For `inherited`, it is instead the ancestor whose field is being read. */
  readonly at: At | Place | undefined;
  readonly input: unknown;
  /** The nesting level that is compared with `maxDepth`. The root has depth 1. */
  readonly depth: number;
  /** The plan that runs at this place, if a part starts here. */
  readonly plan: object | undefined;
}

// The following markers are empty paths, so they add nothing to an issue's path. They are compared by identity, which
// distinguishes them from each other and from a user's `[]`.
/** The `at` of a place whose input replaces its parent's input, such as the output of a schema. */
export const REPLACED: Path = [];
/** The `at` of a place whose input is read as a list or a dictionary, so that its keys are not fields. */
export const COLLECTION: Path = [];

/** The `at` of a `fromText`. */
export const TEXT: Path = [];

/** The `at` of a place whose value comes from the program and not from the input, such as a service. */
export const NOT_INPUT: Path = [];

/** The `at` of a write-only entry. */
export const WRITE_ONLY: Path = [];

/** Returns whether a place is inside a write-only entry. That includes a field which the entry inherits. */
export function isInWriteOnlyEntry(place: Place): boolean {
  for (let here: Place | undefined = place; here; here = here.parent) if (here.at === WRITE_ONLY) return true;
  return false;
}

/** Returns whether a place, or a place that encloses it, has this marker as its `at`. */
export function isUnder(marker: Path, place: Place): boolean {
  for (let here: Place | undefined = place; here; here = enclosing(here)) if (here.at === marker) return true;
  return false;
}

/** Returns whether a place is inside a `fromText`. This walks the ancestors, so call it only on a failing path. */
export function isText(place: Place): boolean {
  return isUnder(TEXT, place);
}

/** Returns whether an `at` points to an ancestor place, as it does for `inherited`. */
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
