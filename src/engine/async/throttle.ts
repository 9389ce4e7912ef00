// Concurrent parts expand breadth first. With input that refers to itself twice, the number of parts would double at
// each level and exhaust memory long before `maxDepth` is reached. The throttle limits the memory of such a build.
import type { Place } from '../place';
import { Queue } from './queue';

/** How many promises a build may wait for before its recursive parts are throttled. */
export const THROTTLE_FROM = 5_000;
/** How many recursive parts may run at each depth while the build is throttled. */
const PER_DEPTH = 16;
const STALL_MS = 1_000;
const STARTS_AFTER_STALL = 1_000;

/**
 * Returns `recursive` if an ancestor of the place builds the same token, and `cyclic` if that ancestor also has the
 * same input.
 *
 * The search usually covers 64 levels. It doubles that distance at depths that are half as frequent, and so on. This
 * finds long cycles without taking quadratic time on deep input.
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

/**
 * Limits the number of running parts at each depth. A part waits only for deeper parts, so the deepest level can always
 * make progress.
 */
export class Throttle {
  readonly #levels = new Map<number, Level>();
  #waiting = 0;
  #moved = false;
  #timer: ReturnType<typeof setInterval> | undefined;

  /** @param needed Returns whether the limits currently apply. */
  constructor(private readonly needed: () => boolean) {}

  /** Calls `start` now, or when fewer parts are running at this depth. The part must call `leave` when it ends. */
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

  /** Starts up to `count` waiting parts, ignoring the limits. */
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
   * Starts or stops the timer that prevents deadlock. A running factory may await a waiting part through a shared
   * promise, as with a cache or a batch loader. That looks the same as slow I/O, so the timer releases some waiting
   * parts whenever no part has started for a whole interval.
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
