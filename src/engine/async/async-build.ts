import { issuesOf } from '../../errors/issues';
import { Build, type Settings } from '../build';
import { setScopedFactoryFlag } from '../lost-scope';
import { Aborted, Failure, Pending, Unclaimed } from '../outcome';
import { onAbort } from './abort';
import { Throttle, THROTTLE_FROM } from './throttle';

/**
 * An async build continues in a new microtask at every multiple of this depth. A microtask starts with an empty call
 * stack, so deeply nested input cannot overflow the stack.
 */
export const FRESH_STACK_EVERY = 128;

/** Converts the value or the rejection of a promise to an outcome. */
export interface Waiter<Subject> {
  fulfilled(value: unknown, subject: Subject): unknown;
  rejected(thrown: unknown, subject: Subject): Failure;
}

const DEFERRED: Waiter<() => unknown> = { fulfilled: (_nothing, run) => run(), rejected: crash };

/** The state of a build that can await promises. The build runs synchronously until a factory returns a promise. */
export class AsyncBuild<Scope extends Settings = Settings> extends Build<Scope> {
  /** Holds the signal that factories see. `signal` may be a getter, which creates the signal on first use. */
  declare readonly abort: { readonly signal: AbortSignal | undefined };
  declare readonly concurrency: number;
  /** Called once, with the product or the failure of the build. */
  declare private readonly onEnd: (outcome: unknown) => void;
  /** The number of promises that the build is waiting for. */
  declare private waiting: number;
  declare private throttle: Throttle | undefined;

  constructor(
    scope: Scope,
    abort: AsyncBuild['abort'],
    concurrency: number,
    onEnd: (outcome: unknown) => void,
  ) {
    super(scope, undefined);
    this.guardBelow = Math.min(scope.maxDepth, FRESH_STACK_EVERY - 1);
    this.abort = abort;
    this.concurrency = concurrency;
    this.onEnd = onEnd;
    this.waiting = 0;
    this.throttle = undefined;
  }

  /** Ends the build without waiting for the factories that are running. */
  override stop(failure: Failure): Failure {
    if (this.stopped) return this.stopped;
    super.stop(failure);
    this.throttle?.release(Infinity);
    // End the build in a microtask: ending creates an error, and the call stack may be nearly full here.
    if (!this.ended) void Promise.resolve(failure).then(this.end.bind(this));
    return failure;
  }

  override end(outcome: unknown): void {
    if (outcome instanceof Pending) outcome.listener = this.end.bind(this);
    else if (!this.ended) {
      const final = super.end(outcome);
      if (this.products === undefined || !(final instanceof Failure)) this.onEnd(final);
      else this.products.afterDisposals(this.abort.signal, this.onEnd.bind(this, final));
    }
  }

  /**
   * Returns a `Pending` that settles with the waiter's outcome once the promise settles. `subject` is passed on to the
   * waiter, so that the caller need not allocate a closure.
   */
  wait<Subject>(
    promise: PromiseLike<unknown> | undefined,
    waiter: Waiter<Subject>,
    subject: Subject,
  ): Pending {
    const pending = new Pending();
    Promise.resolve(promise).then(
      (value) => {
        this.resume(pending, waiter, subject, true, value);
      },
      (thrown: unknown) => {
        this.resume(pending, waiter, subject, false, thrown);
      },
    );
    if (++this.waiting > THROTTLE_FROM) this.guardBelow = 0;
    return pending;
  }

  /**
   * Returns whether the build is waiting for so many promises that the input may be cyclic. If so, `guard` checks each
   * part for recursion and throttles the recursive ones. `depth` is added to the count, so deep parts are checked
   * sooner.
   */
  isCrowded(depth: number): boolean {
    return this.waiting + depth > THROTTLE_FROM && !this.stopped;
  }

  /** Runs a part in a microtask, which starts with an empty call stack. */
  defer(run: () => unknown): Pending {
    return this.wait(undefined, DEFERRED, run);
  }

  /** Runs a recursive part as soon as the throttle allows another part at this depth. */
  throttled(depth: number, run: () => unknown): Pending {
    const throttle = (this.throttle ??= new Throttle(() => this.isCrowded(0)));
    const pending = new Pending();
    throttle.enter(depth, () => {
      this.defer(run).listener = (outcome) => {
        throttle.leave(depth);
        pending.settle(outcome);
      };
    });
    return pending;
  }

  private resume<Subject>(
    pending: Pending,
    waiter: Waiter<Subject>,
    subject: Subject,
    ok: boolean,
    value: unknown,
  ): void {
    this.waiting--;
    if (this.scope.disposed) this.guardBelow = 0;
    // This call may run further factories, so set the flag that detects a lost scope (see `lost-scope.ts`). No factory
    // is on the stack when a promise callback starts, so the flag was false, and `finally` can simply reset it to
    // false.
    setScopedFactoryFlag(this.scope.detectsLostScope);
    try {
      const { stopped } = this;
      if (stopped === undefined)
        pending.settle(ok ? waiter.fulfilled(value, subject) : waiter.rejected(value, subject));
      else pending.settle(ok && waiter !== DEFERRED ? new Unclaimed(stopped, value) : stopped);
    } catch (thrown) {
      this.stop(crash(thrown));
    } finally {
      setScopedFactoryFlag(false);
    }
  }
}

/** Creates an async build that stops when the signal aborts. The listener is removed when the build ends. */
export function abortable<Scope extends Settings>(
  scope: Scope,
  signal: AbortSignal | undefined,
  concurrency: number,
  onEnd: (outcome: unknown) => void,
): AsyncBuild<Scope> {
  const build = new AsyncBuild(scope, { signal }, concurrency, (outcome) => {
    unwatch?.();
    onEnd(outcome);
  });
  const unwatch = signal && onAbort(signal, () => build.stop(new Aborted(signal.reason)));
  return build;
}

/**
 * Converts an unexpected exception to a failure. Exceptions from user code are caught where that code is called, so an
 * exception that gets here is a stack overflow in the engine's own code.
 */
function crash(thrown: unknown): Failure {
  return new Failure(issuesOf(thrown, 'the build'));
}
