import { isInputIssue, type Issue } from '../errors/build-error';
import { withUserMessage, type Wording } from '../errors/problem';
import { Failure } from './outcome';
import type { TextInputs } from './text-input';

/** What a build reads of its scope. */
export interface Settings extends Wording {
  readonly maxDepth: number;
  readonly maxItems: number;
  readonly maxAttemptIssues: number;
  readonly disposed: boolean;
  readonly strict: boolean;
  /** Whether it is strict and not the central registry, so that its factories run `watched`. */
  readonly detectsLostScope: boolean;
  /** The issue of a loop that these tokens lead to, if there is one. */
  loopUnder(tokens: Iterable<unknown>): Issue | undefined;
}

export interface Suggestion {
  readonly tag: string;
  readonly known: readonly string[];
  readonly near: string | undefined;
}

/** The ids and references of a build, once it has any. */
export interface Linker {
  /** Links them, and adds their issues to the failure, if there is either. `refused` counts the failed attempts. */
  link(failure: Failure | undefined, refused: number): Failure | undefined;
}

/** The state that all the parts of one sync build share. `AsyncBuild` adds what waiting takes. */
export class Build<Scope extends Settings = Settings> {
  // A build is made for each call, and declared fields spare it a second round of assignments.
  declare readonly scope: Scope;
  /** The async build in which this one runs, if a factory of that one called `context.build`. */
  declare readonly outer: Build<Scope> | undefined;
  /** Parts deeper than this go through `guard`. It is 0 when all must, so one comparison covers every check. */
  declare guardBelow: number;
  /**
   * Set once the build cannot go on. It holds even if a factory swallows the error, and against an async
   * factory that wakes up after the build has failed. Either could keep cyclic input going for ever.
   */
  declare stopped: Failure | undefined;
  declare ended: boolean;
  /** The searches for a near tag so far. The items of a stream share them. */
  declare suggestions: Suggestion[] | undefined;
  declare references: Linker | undefined;
  /** The tokens that factories had asked for when the build was stopped. */
  declare asked: Set<unknown> | undefined;
  /** How many attempts have failed, and how many issues they hold. */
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

  /** No further part starts. The first reason to stop is the one that counts, and it is returned. */
  stop(failure: Failure): Failure {
    this.guardBelow = 0;
    return (this.stopped ??= this.outer?.stop(failure) ?? failure);
  }

  /** What to report for a failed build of `token`. If it went too deep because of a loop, that is the cause. */
  explain(failure: Failure, token: unknown): Failure {
    const [first, ...others] = failure.issues;
    if (first?.code !== 'TOO_DEEP' || !isInputIssue(first)) return failure;
    const { scope } = this;
    const loop = scope.loopUnder([token, ...(this.asked ?? [])]);
    // It is worded only now, since the stack may have had no room where it arose.
    return new Failure(
      loop
        ? [loop]
        : [withUserMessage(first, { reason: 'tooDeep', limit: scope.maxDepth }, scope), ...others],
    );
  }

  /** Takes the settled outcome of the root token, and gives that of the build. */
  end(outcome: unknown): unknown {
    this.ended = true;
    if (this.stopped !== undefined) return this.stopped;
    let failure = outcome instanceof Failure ? outcome : undefined;
    if (this.references !== undefined) failure = this.references.link(failure, this.attempts?.failed ?? 0);
    this.references = undefined;
    return failure === undefined ? outcome : this.stop(failure);
  }
}
