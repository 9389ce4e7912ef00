// An outcome is what running a plan returns: the product (the value that was built), a `Failure`, or a `Pending` if the
// result is not available yet.
import { BuildError, isInputIssue, MAX_ISSUES, type Issue, type Issues } from '../errors/build-error';
import { buildError, withoutStack } from '../errors/issues';

/** The base class of `Failure` and `Pending`, so that a single `instanceof` check tells them from a product. */
export abstract class NoProduct {
  declare protected readonly noProduct: true;
}

/**
 * A failed outcome. The paths of its issues start at the root of the input. It is not an `Error`, because capturing a
 * stack trace is slow.
 */
export class Failure extends NoProduct {
  readonly issues: readonly Issue[];

  constructor(issues: readonly Issue[]) {
    super();
    this.issues = issues.length > MAX_ISSUES ? issues.slice(0, MAX_ISSUES) : issues;
  }

  /**
   * The failure without the product that an `Unclaimed` carries. A plan that turns its inner product into another value
   * passes this on, so that an outer `dispose` function never receives the inner product.
   */
  // eslint-disable-next-line @typescript-eslint/prefer-return-this-type -- `Unclaimed` returns another failure
  get withoutProduct(): Failure {
    return this;
  }

  /** Converts this failure to the error that user code catches. Pass `input` when the failure ends a whole build. */
  toError(token: unknown, input?: unknown): unknown {
    return this.#error(token, input);
  }

  /**
   * Converts this failure to the `error` of a `BuildResult`. If every issue was caused by invalid input, the error gets
   * no stack trace: there is no bug to locate, and capturing the trace is most of the cost of creating an error.
   */
  toResultError(token: unknown, input?: unknown): BuildError {
    const make = (): BuildError => this.#error(token, input);
    return this.issues.every(isInputIssue) ? withoutStack(make) : make();
  }

  #error(token: unknown, input: unknown): BuildError {
    return BuildError.noteInput(buildError(token, this.issues as Issues), input);
  }
}

/** The failure of an aborted build. It has no issues, and its error is the signal's reason. */
export class Aborted extends Failure {
  constructor(private readonly reason: unknown) {
    super([]);
  }

  override toError(): unknown {
    return this.reason;
  }
}

/**
 * A failure that carries a product which the build cannot use: the product arrived after the build had stopped, or as a
 * promise in a synchronous build, or strict mode refused it. If the registration has the option `dispose`, its plan disposes that product.
 */
export class Unclaimed extends Failure {
  /** @param product The product, or a promise of the product. */
  constructor(
    private readonly failure: Failure,
    readonly product: unknown,
  ) {
    super(failure.issues);
  }

  override get withoutProduct(): Failure {
    return this.failure;
  }
}

/**
 * An outcome that is not available yet, because a factory returned a promise. Unlike a promise, it has a single
 * listener, calls that listener synchronously, and does not unwrap a product that has a `then` method.
 */
export class Pending extends NoProduct {
  listener: ((outcome: unknown, index: number) => void) | undefined = undefined;
  /** Passed to the listener, so that one listener can serve all the items of a list. */
  index = 0;

  settle(outcome: unknown): void {
    if (outcome instanceof Pending) {
      outcome.listener = this.listener;
      outcome.index = this.index;
    } else this.listener?.(outcome, this.index);
  }
}

/** Calls `next` with the product or the failure, now or when the outcome settles. Returns the outcome of `next`. */
export function whenSettled(outcome: unknown, next: (settled: unknown) => unknown): unknown {
  if (!(outcome instanceof Pending)) return next(outcome);
  const later = new Pending();
  outcome.listener = (settled) => {
    later.settle(next(settled));
  };
  return later;
}

/** Calls `next` with the product, now or when the outcome settles. A failure skips `next` and is passed on. */
export function andThen(outcome: unknown, next: (product: never) => unknown): unknown {
  if (!(outcome instanceof NoProduct)) return next(outcome as never);
  return outcome instanceof Failure
    ? outcome.withoutProduct
    : whenSettled(outcome, (settled) => andThen(settled, next));
}
