import { isInputIssue, type Issue } from '../errors/build-error';
import { withUserMessage, type MessageSettings } from '../errors/problem';
import { Failure } from './outcome';
import type { TextInputs } from './text-input';

/** The settings and state of a scope that a build reads. */
export interface Settings extends MessageSettings {
  readonly maxDepth: number;
  readonly maxItems: number;
  readonly maxAttemptIssues: number;
  readonly disposed: boolean;
  readonly strict: boolean;
  /**
   * Whether the scope is strict and is not the central registry. If so, its factories set the flag in `lost-scope.ts`.
   */
  readonly detectsLostScope: boolean;
  /** Returns the issue for an endless loop of tokens that is reachable from `tokens`, if there is such a loop. */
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
   * Resolves the references. Returns `failure` with any linking issues added, or `undefined` if the build has no
   * issues. `refused` is the number of failed `attempt` tokens.
   */
  link(failure: Failure | undefined, refused: number): Failure | undefined;
}

/** The state that all parts of a synchronous build share. `AsyncBuild` adds the state for awaiting promises. */
export class Build<Scope extends Settings = Settings> {
  // The fields use `declare`, so that they are not first initialized to `undefined`. Every build creates this object.
  declare readonly scope: Scope;
  /** The enclosing async build, if one of its factories started this synchronous build with `context.build`. */
  declare readonly outer: Build<Scope> | undefined;
  /**
   * Parts deeper than this go through `guard`. The value 0 sends every part there, so that the fast path needs only one
   * comparison for all of the guard's checks.
   */
  declare guardBelow: number;
  /**
   * The failure that stopped the build. It stays set even if a factory swallows the error, or an async factory resumes
   * after the build has failed. Otherwise either factory could keep building cyclic input forever.
   */
  declare stopped: Failure | undefined;
  declare ended: boolean;
  /** The "did you mean" suggestions computed so far for unknown tags. The items of a stream share this cache. */
  declare suggestions: Suggestion[] | undefined;
  declare references: Linker | undefined;
  /** The tokens that factories were building through their context when the build was stopped. */
  declare asked: Set<unknown> | undefined;
  /** The number of failed `attempt` tokens, and the total number of their issues. */
  declare attempts: { failed: number; issues: number } | undefined;

  /** Set once a `fromText` has run. */
  declare texts: TextInputs | undefined;

  constructor(scope: Scope, outer: Build<Scope> | undefined) {
    this.scope = scope;
    this.outer = outer;
    this.guardBelow = scope.maxDepth;
    this.stopped = undefined;
    this.ended = false;
    this.suggestions = undefined;
    this.references = undefined;
    this.attempts = undefined;
    this.asked = undefined;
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

  /** Returns the failure to report for `token`. If a loop of tokens caused `TOO_DEEP`, the loop is reported instead. */
  explain(failure: Failure, token: unknown): Failure {
    const [first, ...others] = failure.issues;
    if (first?.code !== 'TOO_DEEP' || !isInputIssue(first)) return failure;
    const { scope } = this;
    const loop = scope.loopUnder([token, ...(this.asked ?? [])]);
    // The user's `message` function is called only now, because the stack may have been full when the issue arose.
    return new Failure(
      loop
        ? [loop]
        : [withUserMessage(first, { reason: 'tooDeep', limit: scope.maxDepth }, scope), ...others],
    );
  }

  /** Ends the build with the settled outcome of the root token. Links references, and returns the final outcome. */
  end(outcome: unknown): unknown {
    this.ended = true;
    if (this.stopped !== undefined) return this.stopped;
    let failure = outcome instanceof Failure ? outcome : undefined;
    if (this.references !== undefined) failure = this.references.link(failure, this.attempts?.failed ?? 0);
    this.references = undefined;
    return failure === undefined ? outcome : this.stop(failure);
  }
}
