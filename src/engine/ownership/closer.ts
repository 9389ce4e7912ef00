import { isThenable } from '../../core/values';
import { DisposalReport } from '../../errors/disposal-report';

/** Something that a scope has to close or stop. `name` is its token or class, for messages. */
export interface Closable {
  readonly name: string;
  dispose(): unknown;
}

/** The longest delay that `setTimeout` accepts. */
const MAX_DELAY = 2 ** 31 - 1;

/** Calls the disposers of one scope. It records their failures, and limits each wait to the `timeout` of `dispose`. */
export class Closer {
  report = new DisposalReport();
  #timeout: number | undefined;
  /** A function for each wait that is under way, which restarts that wait's timer. */
  readonly #waits = new Set<() => void>();

  get timeout(): number | undefined {
    return this.#timeout;
  }

  /** Also limits the waits that are under way, so that `dispose({ timeout })` can end an earlier disposal that hangs. */
  set timeout(timeout: number | undefined) {
    this.#timeout = timeout;
    for (const restartTimer of this.#waits) restartTimer();
  }

  /** Disposes each item after the one before. Never rejects, and returns a promise only if a disposer does. */
  inTurn(items: Iterator<Closable>): Promise<void> | undefined {
    const first = this.#untilAsync(items);
    return first && this.#finish(first, items);
  }

  /** Resolves when `promise` settles or the time is up. A rejection and a time-out are recorded as failures of `name`. */
  wait(name: string, promise: PromiseLike<unknown>): Promise<void> {
    return new Promise((resolve) => {
      let timer: ReturnType<typeof setTimeout> | undefined;
      const end = (): void => {
        clearTimeout(timer);
        this.#waits.delete(restartTimer);
        resolve();
      };
      const fail = (thrown: unknown): void => {
        this.report.addFailure(name, thrown);
        end();
      };
      const restartTimer = (): void => {
        const timeout = this.#timeout ?? Infinity;
        clearTimeout(timer);
        if (timeout > MAX_DELAY) return;
        timer = setTimeout(() => {
          fail(new Error(`${name} did not finish within ${timeout} ms`));
        }, timeout);
      };
      this.#waits.add(restartTimer);
      restartTimer();
      Promise.resolve(promise).then(end, fail);
    });
  }

  /** Disposes items until a disposer returns a promise, and returns the wait for that promise. */
  #untilAsync(items: Iterator<Closable>): Promise<void> | undefined {
    for (let next = items.next(); !next.done; next = items.next()) {
      const item = next.value;
      this.report.total++;
      try {
        const result = item.dispose();
        if (isThenable(result)) return this.wait(item.name, result);
      } catch (thrown) {
        this.report.addFailure(item.name, thrown);
      }
    }
    return undefined;
  }

  async #finish(first: Promise<void>, items: Iterator<Closable>): Promise<void> {
    for (let wait: Promise<void> | undefined = first; wait; wait = this.#untilAsync(items)) await wait;
  }
}
