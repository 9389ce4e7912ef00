import type { Path } from '../core/types';
import { InputError } from '../errors/input-error';
import type { Reason } from '../errors/problem';
import { quote } from '../errors/text';

/**
 * A position in the nested object that `fromText` is creating, as a linked list of keys that leads back to the root.
 */
export interface Position {
  readonly parent?: Position;
  readonly step?: Path[number];
  /** How many more levels `maxDepth` allows. */
  readonly levels: number;
}

/**
 * An error for form field names that cannot be combined into one value, such as `a=1` and `a.b=2`. `place` is the path
 * of the problem, relative to the input of `fromText`.
 */
export class FormError extends InputError {
  readonly place: Path[number][] = [];

  constructor(
    message: string,
    readonly reason: Reason,
    position: Position,
  ) {
    super(message);
    for (let at: Position | undefined = position; at?.step !== undefined; at = at.parent)
      this.place.push(at.step);
    this.place.reverse();
  }
}

/** Returns the child position at this step. */
export const inside = (parent: Position, step: Path[number]): Position => ({
  parent,
  step,
  levels: parent.levels - 1,
});

export function conflict(name: string, other: string, why: string, position: Position): FormError {
  return new FormError(
    `the names ${quote(name)} and ${quote(other)} conflict: ${why}`,
    { reason: 'repeated' },
    position,
  );
}
