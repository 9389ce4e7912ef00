// An outcome is what running a plan returns: a product, a `Failure` or a `Pending`.
import { BuildError, isInputIssue, MAX_ISSUES, type Issue, type Issues } from '../errors/build-error';
import { buildError, withoutStack } from '../errors/issues';

/** The two outcomes that are no product. One `instanceof` rules out both. */
export abstract class NoProduct {
  declare protected readonly noProduct: true;
}

/** Issues with their full paths. It is no `Error`: a stack is paid for only where user code sees one. */
export class Failure extends NoProduct {
  readonly issues: readonly Issue[];

  constructor(issues: readonly Issue[]) {
    super();
    this.issues = issues.length > MAX_ISSUES ? issues.slice(0, MAX_ISSUES) : issues;
  }

  /** What user code is thrown. `input` is that of the build, if this failure ended one. */
  toError(token: unknown, input?: unknown): unknown {
    return this.#error(token, input);
  }

  /** What user code is given in a `BuildResult`. For bad input it has no stack, which is most of an error's cost. */
  toResultError(token: unknown, input?: unknown): BuildError {
    const make = (): BuildError => this.#error(token, input);
    return this.issues.every(isInputIssue) ? withoutStack(make) : make();
  }

  #error(token: unknown, input: unknown): BuildError {
    return BuildError.noteInput(buildError(token, this.issues as Issues), input);
  }
}

/** The failure of an aborted build. It has no issues, only the reason. */
export class Aborted extends Failure {
  constructor(private readonly reason: unknown) {
    super([]);
  }

  override toError(): unknown {
    return this.reason;
  }
}

/**
 * An outcome that comes later, because a factory returned a promise. Unlike a promise it has one listener,
 * calls it at once, and leaves alone a product that has a `then` of its own.
 */
export class Pending extends NoProduct {
  listener: ((outcome: unknown, index: number) => void) | undefined = undefined;
  /** It is handed back to the listener, so that one listener can serve all the items of a list. */
  index = 0;

  settle(outcome: unknown): void {
    if (outcome instanceof Pending) {
      outcome.listener = this.listener;
      outcome.index = this.index;
    } else this.listener?.(outcome, this.index);
  }
}

/** Goes on with the product or the failure, now or once it is there. */
export function whenSettled(outcome: unknown, next: (settled: unknown) => unknown): unknown {
  if (!(outcome instanceof Pending)) return next(outcome);
  const later = new Pending();
  outcome.listener = (settled) => {
    later.settle(next(settled));
  };
  return later;
}

/** Goes on with the product, now or once it is there. A failure is passed on. */
export function andThen(outcome: unknown, next: (product: never) => unknown): unknown {
  if (!(outcome instanceof NoProduct)) return next(outcome as never);
  return outcome instanceof Pending ? whenSettled(outcome, (settled) => andThen(settled, next)) : outcome;
}
