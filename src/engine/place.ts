import type { At, Path } from '../core/types';

/** Where a build is: an input, and the chain of those that enclose it. */
export interface Place {
  readonly parent: Place | undefined;
  /** The steps that lead here from the parent. Or the enclosing place that this one goes back to. */
  readonly at: At | Place | undefined;
  readonly input: unknown;
  /** How many levels count towards `maxDepth`, from 1. */
  readonly depth: number;
  /** The plan of the part that starts here, if one does. */
  readonly plan: object | undefined;
}

// These add no step to the path. Each is told from the others, and from a user's `[]`, by its identity.
/** The `at` of a place whose input stands in for its parent's, as a schema's output does. */
export const REPLACED: Path = [];
/** The `at` of a place whose input is taken as a list or a dictionary, and so has no fields. */
export const COLLECTION: Path = [];

/** The `at` of a `fromText`. */
export const TEXT: Path = [];

/** The `at` of a place whose value comes from the program and not from the input, such as a service. */
export const NOT_INPUT: Path = [];

/** The `at` of a write-only entry. */
export const WRITE_ONLY: Path = [];

/** Returns whether a place helps to build a write-only entry. That includes a field which the entry inherits. */
export function isInWriteOnlyEntry(place: Place): boolean {
  for (let here: Place | undefined = place; here; here = here.parent) if (here.at === WRITE_ONLY) return true;
  return false;
}

/** Returns whether a place, or a place that encloses it, has this marker as its `at`. */
export function isUnder(marker: Path, place: Place): boolean {
  for (let here: Place | undefined = place; here; here = enclosing(here)) if (here.at === marker) return true;
  return false;
}

/** Whether a place is under a `fromText`. It walks outwards, so it is asked only where other input would be refused. */
export function isText(place: Place): boolean {
  return isUnder(TEXT, place);
}

/** Whether an `at` goes back to an enclosing place, as `inherited` does. */
export function goesBack(at: Place['at']): at is Place {
  return typeof at === 'object' && 'depth' in at;
}

/** The next place outwards in the input. It is the parent, unless this one goes back. */
export function enclosing({ at, parent }: Place): Place | undefined {
  return goesBack(at) ? at : parent;
}

/** The steps from the enclosing place to this one. */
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
