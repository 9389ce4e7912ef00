import { Fault, faultOf } from '../errors/fault';
import { Link } from '../tokens/plan';
import type { At } from '../tokens/types';
import { onAbort } from './abort';
import { AsyncRunner } from './async-runner';
import { limitOf, type Host } from './host';
import { Throttle } from './throttle';

/** How an async build runs. */
export interface AsyncOptions {
  /** Rejects the build with the signal's reason. Factories see it as `context.signal`. */
  readonly signal?: AbortSignal | undefined;
  /** How many items of one list or stream are built at a time. The default is 16. */
  readonly concurrency?: number | undefined;
}

export function concurrencyOf({ concurrency }: AsyncOptions): number {
  return limitOf('concurrency', concurrency ?? 16);
}

/** One call of `buildAsync`: what all its parts share, and the means to stop them. */
export class Job {
  readonly throttle = new Throttle();
  readonly signal: AbortSignal | undefined;
  readonly concurrency: number;
  #stopped: { readonly reason: unknown } | undefined;
  #token: unknown;
  #reject: ((reason: unknown) => void) | undefined;

  constructor(
    readonly scope: Host,
    options: AsyncOptions,
  ) {
    this.signal = options.signal;
    this.concurrency = concurrencyOf(options);
  }

  start(token: unknown, input: unknown, at?: At, depth = 0): Promise<unknown> {
    this.#token = token;
    let unwatch: () => void;
    return new Promise((resolve, reject) => {
      this.#reject = reject;
      unwatch = onAbort(this.signal, () => {
        this.stop(this.signal?.reason);
      });
      new Promise((built) => {
        built(new AsyncRunner(this, depth).nest(new Link(token), input, at));
      }).then(resolve, (thrown: unknown) => {
        this.stop(faultOf(thrown));
      });
    }).finally(() => {
      unwatch();
    });
  }

  /** Rejects at once, without waiting for the factories that are running. No further part starts. */
  stop(reason: unknown): void {
    if (this.#stopped) return;
    this.#stopped = { reason: reason instanceof Fault ? reason.toError(this.#token) : reason };
    this.#reject?.(this.#stopped.reason);
    this.throttle.open();
  }

  get stopped(): boolean {
    return this.#stopped !== undefined;
  }

  throwIfStopped(): void {
    if (this.#stopped) throw this.#stopped.reason;
  }
}
