import type { At, Path } from '../tokens/types';

/** Where a build is: an input, and the chain of those that enclose it. */
export interface Place {
  readonly parent: Place | undefined;
  /** The steps that lead here from the parent. */
  readonly at: At | undefined;
  readonly input: unknown;
  /** How many levels count towards `maxDepth`, from 1. */
  readonly depth: number;
  /** The plan of the part that starts here, if one does. */
  readonly plan: object | undefined;
}

export function pathOf(place: Place): Path {
  const steps: Path[number][] = [];
  for (let here: Place | undefined = place; here; here = here.parent) {
    const { at } = here;
    if (typeof at === 'object') steps.push(...[...at].reverse());
    else if (at !== undefined) steps.push(at);
  }
  return steps.reverse();
}
