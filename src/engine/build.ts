import type { Class, Token } from '../core/types';
import { isInputIssue, type Issue } from '../errors/build-error';
import { issue, loopIssue } from '../errors/issues';
import { builtAgain, DISPOSED } from '../errors/messages';
import { withUserMessage, type MessageSettings } from '../errors/problem';
import { Failure } from './outcome';
import type { BuildProducts } from './ownership/build-products';
import type { TextInputs } from './text-input';

/** The settings and state of a scope that a build reads. */
export interface Settings extends MessageSettings {
  readonly maxDepth: number;
  readonly maxItems: number;
  readonly maxAttemptIssues: number;
  readonly disposed: boolean;
  readonly strict: boolean;
  /**
   * Whether to detect a factory that bypasses this scope by starting a build on the central (global) registry. True if
   * the scope is strict and is not itself the central registry. See `lost-scope.ts`.
   */
  readonly detectsLostScope: boolean;
  /**
   * Looks for a loop among `tokens` and the tokens that they use, and returns its issue if there is one. A loop is a
   * cycle of tokens that never moves deeper into the input, such as A built from B, and B built from A.
   */
  loopUnder(tokens: Iterable<unknown>): Issue | undefined;
}

export interface Suggestion {
  readonly tag: string;
  readonly known: readonly string[];
  readonly near: string | undefined;
}

/** Collects the ids and references of a build. It is created by the first `withId` or `refTo` that runs. */
export interface Linker {
  /**
   * Points each `refTo` reference at the object that has its id. Returns `failure` with an issue added for each
   * unknown, ambiguous or repeated id, or `undefined` if the build has no issues. `refused` is the number of `attempt`
   * tokens that failed, which the message for an unknown id mentions as a possible cause.
   */
  link(failure: Failure | undefined, refused: number): Failure | undefined;
}

/**
 * Holds a part of a provided service's build back until the services that the part needs have started. Each method then
 * returns the outcome of `attempt`, which gets the service or creates the factory, and may be called more than once.
 */
export interface Gate {
  beforeService(token: unknown, all: boolean, attempt: () => unknown): unknown;
  beforeFactory(token: Token, type: Class, options: object, attempt: () => unknown): unknown;
}

/** The state that all parts of a synchronous build share. `AsyncBuild` adds the state for awaiting promises. */
export class Build<Scope extends Settings = Settings> {
  // Without `declare`, each field would be set twice: first to `undefined`, and then by the constructor. That cost
  // matters, because most builds create this object.
  declare readonly scope: Scope;
  /** The enclosing async build, if one of its factories started this synchronous build with `context.build`. */
  declare readonly outer: Build<Scope> | undefined;
  /**
   * The depth beyond which a part must pass the checks in `guard` before it is built. It is set to 0 when every part
   * needs checking, for example once the build is stopped. The fast path can therefore skip all the checks with a
   * single comparison of the depth.
   */
  declare guardBelow: number;
  /**
   * The failure that stopped the build, such as `TOO_DEEP`. Once it is set, every further part fails at once. Otherwise
   * a factory that catches the error, or an async factory that resumes later, could keep building cyclic input forever.
   */
  declare stopped: Failure | undefined;
  declare ended: boolean;
  /** The "did you mean" suggestions computed so far for unknown tags. The items of a stream share this cache. */
  declare suggestions: Suggestion[] | undefined;
  declare references: Linker | undefined;
  /** Set on the outermost build once a registration with the option `dispose` has started. */
  declare products: BuildProducts | undefined;
  /** Whether a part has failed although the build went on, as under `attempt`. */
  declare hasFailedParts: boolean;
  /**
   * The tokens of the `context.build` and `context.buildAsync` calls that failed once the build was stopped. The
   * definitions do not show which tokens a factory asks for, so `explain` needs these to search for a loop of tokens.
   * A token maps to `true` if it was asked for within its own build, with the same input.
   */
  declare asked: Map<unknown, boolean> | undefined;
  /** The number of failed `attempt` tokens, and the total number of their issues. */
  declare attempts: { failed: number; issues: number } | undefined;
  /** In strict mode, the products that named factories and wrappers have returned. See `ExemptCallee`. */
  declare exempt: unknown[] | undefined;

  /**
   * What is known about the form or query-string inputs of this build. `undefined` until a `fromText` token has run.
   */
  declare texts: TextInputs | undefined;

  /** Set only in a build of `start`. */
  declare gate?: Gate;

  constructor(scope: Scope, outer: Build<Scope> | undefined) {
    this.scope = scope;
    this.outer = outer;
    this.guardBelow = scope.maxDepth;
    this.stopped = undefined;
    this.ended = false;
    this.suggestions = undefined;
    this.references = undefined;
    this.products = undefined;
    this.hasFailedParts = false;
    this.attempts = undefined;
    this.asked = undefined;
    this.exempt = undefined;
    this.texts = outer?.texts;
  }

  get outermost(): Build<Scope> {
    return this.outer ?? this;
  }

  /** Prevents any further part from starting. Returns the first failure that stopped the build. */
  stop(failure: Failure): Failure {
    this.guardBelow = 0;
    return (this.stopped ??= this.outer?.stop(failure) ?? failure);
  }

  /**
   * Returns the failure to report for a build of `token`. Only a `TOO_DEEP` failure is changed. If its real cause is a
   * loop of tokens (A is built from B, and B from A), the loop is reported instead of blaming the input.
   */
  explain(failure: Failure, token: unknown): Failure {
    const [first, ...others] = failure.issues;
    if (first?.code !== 'TOO_DEEP' || !isInputIssue(first)) return failure;
    const { scope } = this;
    const [repeated] = [...(this.asked ?? [])].find(([, repeats]) => repeats) ?? [];
    const loop =
      scope.loopUnder([token, ...(this.asked?.keys() ?? [])]) ??
      (repeated === undefined ? undefined : { ...loopIssue(builtAgain(repeated)), path: first.path });
    // The user's `message` function was not called when the `TOO_DEEP` issue was created, because the call stack may
    // have been nearly full. The stack has unwound by now, so call the function here.
    return new Failure(
      loop
        ? [loop]
        : [withUserMessage(first, { reason: 'tooDeep', limit: scope.maxDepth }, scope), ...others],
    );
  }

  /**
   * Ends the build with the settled outcome of the root token, and returns the final outcome. Links the references. If
   * the build has failed, starts to dispose its products.
   */
  end(outcome: unknown): unknown {
    this.ended = true;
    let failure = this.stopped ?? (outcome instanceof Failure ? outcome.withoutProduct : undefined);
    if (this.references !== undefined && this.stopped === undefined)
      failure = this.references.link(failure, this.attempts?.failed ?? 0);
    this.references = undefined;
    // The scope has closed the build's products, so the caller must not get them.
    if (this.products?.all.length && this.scope.disposed)
      failure ??= new Failure([issue('DISPOSED', DISPOSED)]);
    if (failure === undefined) return outcome;
    const stopped = this.stop(failure);
    this.products?.releaseAll();
    return stopped;
  }
}
