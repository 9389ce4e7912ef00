// Parts that wait side by side spread breadth first. Input that refers back to itself twice would double
// them at each level, and fill the memory long before `maxDepth`. This file holds such a build in bounds.
import type { Place } from '../place';
import { Queue } from './queue';

/** How many promises a build may wait for before its recursive parts are throttled. */
export const THROTTLE_FROM = 5_000;
/** How many recursive parts may then run at each depth. */
const PER_DEPTH = 16;
const STALL_MS = 1_000;
const STARTS_AFTER_STALL = 1_000;

/**
 * A part is recursive if one of its ancestors builds the same token, and cyclic if from the same input too.
 * It looks 64 ancestors up, and further at ever rarer depths, so that deep input is not quadratic.
 */
export function recursionAt({ parent, plan, input, depth }: Place): 'none' | 'recursive' | 'cyclic' {
  const block = (depth >> 3) + 1;
  const top = depth - 64 * (block & -block);
  let recursive = false;
  for (let ancestor = parent; ancestor && ancestor.depth >= top; ancestor = ancestor.parent) {
    if (ancestor.plan !== plan) continue;
    if (ancestor.input === input) return 'cyclic';
    recursive = true;
  }
  return recursive ? 'recursive' : 'none';
}

interface Level {
  running: number;
  readonly waiting: Queue<() => void>;
}

/** A limit for each depth. A part waits only for deeper ones, so the deepest level always has room to go on. */
export class Throttle {
  readonly #levels = new Map<number, Level>();
  #waiting = 0;
  #moved = false;
  #timer: ReturnType<typeof setInterval> | undefined;

  /** @param needed Whether the limits apply right now. */
  constructor(private readonly needed: () => boolean) {}

  /** Calls `start` now or when the depth has room. The part must call `leave` when it is done. */
  enter(depth: number, start: () => void): void {
    const level = this.#levels.get(depth) ?? { running: 0, waiting: new Queue() };
    this.#levels.set(depth, level);
    level.waiting.push(start);
    this.#waiting++;
    this.#fill(level);
  }

  leave(depth: number): void {
    const level = this.#levels.get(depth);
    if (!level) return;
    level.running--;
    this.#fill(level);
  }

  /** Starts up to `count` waiting parts, whatever the limits. */
  release(count: number): void {
    for (const level of this.#levels.values()) while (level.waiting.size && count-- > 0) this.#start(level);
    this.#watch();
  }

  #fill(level: Level): void {
    while (level.waiting.size && (level.running < PER_DEPTH || !this.needed())) this.#start(level);
    this.#watch();
  }

  #start(level: Level): void {
    this.#moved = true;
    this.#waiting--;
    level.running++;
    level.waiting.shift()?.();
  }

  /**
   * A running factory may await a waiting part through a promise that they share, as in a cache or a batch.
   * Only time tells that from slow I/O, so while parts wait, a timer starts some if nothing else does.
   */
  #watch(): void {
    if (this.#waiting) {
      this.#timer ??= setInterval(() => {
        if (!this.#moved) this.release(STARTS_AFTER_STALL);
        this.#moved = false;
      }, STALL_MS);
    } else if (this.#timer !== undefined) {
      clearInterval(this.#timer);
      this.#timer = undefined;
    }
  }
}
