// An async build starts sibling parts concurrently, so it walks the input breadth first. With cyclic input such as
// `node.left = node.right = node`, the number of running parts doubles at each level, and memory would run out long
// before `maxDepth` stops the build. The throttle prevents that by limiting the running parts at each depth.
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
 * Searching all the ancestors of every place would take quadratic time on deep input. So the distance depends on the
 * depth: half of all depths search 64 levels up, a quarter search 128, an eighth search 256, and so on. A long cycle is
 * still found once the build reaches a depth that searches far enough.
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
 * Limits the number of running parts at each depth. The limit is per depth because a running part waits for its
 * children: with one overall limit, parents could take every slot, and their children could never start.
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
   * Starts or stops the timer that prevents deadlock. A running factory may await a promise that only a queued part can
   * resolve, for example through a shared cache or a batch loader. The throttle cannot tell that from slow I/O. So
   * whenever no part has started for a whole interval, the timer starts some queued parts regardless of the limits.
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
