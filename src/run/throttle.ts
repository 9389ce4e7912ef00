const CROWD = 5_000;

/**
 * Keeps an async build from spreading without bound. Parts that run side by side go breadth first, so input
 * that refers back to itself twice would double with each level and never reach `maxDepth`. Once a crowd of
 * parts is pending, only the deepest go on, and the others wait for room.
 */
export class Throttle {
  /** Both by depth, with nothing empty at the end. */
  readonly #pending: number[] = [];
  readonly #waiting: ((() => void)[] | undefined)[] = [];
  #room = CROWD;
  #timer: ReturnType<typeof setInterval> | undefined;

  get crowded(): boolean {
    return this.#room <= 0;
  }

  /** Runs `work` now or when its turn comes. A promise from `work` must be one of this realm. */
  admit(depth: number, work: () => unknown): unknown {
    if (this.#mayStart(depth)) return this.#start(depth, work);
    // The deepest part may be awaiting one that waits here, so room also grows with time.
    this.#timer ??= setInterval(() => {
      this.#room += CROWD / 5;
      this.#release();
    }, 1_000);
    return new Promise((resolve, reject) => {
      (this.#waiting[depth] ??= []).push(() => {
        try {
          resolve(this.#start(depth, work));
        } catch (thrown) {
          // eslint-disable-next-line @typescript-eslint/prefer-promise-reject-errors -- passed on as it came
          reject(thrown);
        }
      });
    });
  }

  /** Lets all go, for a build that has stopped. */
  open(): void {
    this.#room = Infinity;
    this.#release();
  }

  #mayStart(depth: number): boolean {
    return !this.crowded || depth >= this.#pending.length;
  }

  #start(depth: number, work: () => unknown): unknown {
    const result = work();
    if (result instanceof Promise) {
      this.#count(depth, 1);
      const finish = (): void => {
        this.#count(depth, -1);
        this.#release();
      };
      result.then(finish, finish);
    }
    return result;
  }

  #count(depth: number, change: number): void {
    const pending = this.#pending;
    this.#room -= change;
    pending[depth] = (pending[depth] ?? 0) + change;
    while (pending.length && !pending.at(-1)) pending.pop();
  }

  #release(): void {
    const waiting = this.#waiting;
    while (waiting.length && this.#mayStart(waiting.length - 1)) {
      const next = waiting.at(-1)?.shift();
      while (waiting.length && !waiting.at(-1)?.length) waiting.pop();
      next?.();
    }
    if (this.#timer === undefined || waiting.length) return;
    clearInterval(this.#timer);
    this.#timer = undefined;
  }
}
