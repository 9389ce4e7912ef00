import type { BuildContext } from '../core/factory';
import type { At, OutputOf, Path, Token } from '../core/types';
import { castToTokenType } from '../core/values';
import type { BuildErrorCode, Issue } from '../errors/build-error';
import { assertStackSpace, blameProgram, inputErrorsIn, issuesOf } from '../errors/issues';
import { withUserMessage, type MessageSettings, type Reason } from '../errors/problem';
import { abortable, AsyncBuild } from './async/async-build';
import { Build } from './build';
import { isReady } from './copy';
import { discard, restore } from './discarded';
import { guard, STACK_RAN_OUT } from './guard';
import { withScopedFactoryFlag } from './lost-scope';
import { concurrencyOf } from './options';
import { Failure, whenSettled } from './outcome';
import { fullPaths, partError, unreadFailure } from './part-error';
import { isInWriteOnlyEntry, isUnder, NOT_INPUT, pathOf, repeatsItself, type Place } from './place';
import type { BuildScope, Plan } from './plan';

/**
 * One position in one build. A part is a nested value that is being built, such as a field or a list item. Each part
 * gets its own context, whose position never changes, so a factory can keep using its context after an `await`.
 *
 * Factories see only the `BuildContext` interface. The other members are for the library's own tokens.
 */
export class Context implements BuildContext, Place {
  // Without `declare`, each field would be set twice: first to `undefined`, and then by the constructor. That cost
  // matters, because a context is created for nearly every value that is built.
  declare readonly scope: BuildScope;
  /**
   * Holds the value of the `state` getter. It is always set, except in the root context of a synchronous build. There
   * it is `undefined` until `state` is first read, and becomes `null` if the build ends without `state` being read.
   */
  declare shared: Build<BuildScope> | undefined | null;
  declare readonly parent: Context | undefined;
  declare readonly at: Place['at'];
  declare readonly input: unknown;
  declare readonly depth: number;
  declare readonly plan: Plan | undefined;

  constructor(
    scope: BuildScope,
    state: Build<BuildScope> | undefined,
    parent: Context | undefined,
    at: Place['at'],
    input: unknown,
    depth: number,
    plan: Plan | undefined,
  ) {
    this.scope = scope;
    this.shared = state;
    this.parent = parent;
    this.at = at;
    this.input = input;
    this.depth = depth;
    this.plan = plan;
  }

  /**
   * The state that all parts of the build share. It is created on first use, because a build that only calls one
   * factory, and succeeds, never needs the state. Skipping the allocation makes such a build about a fifth faster.
   */
  get state(): Build<BuildScope> {
    const { shared } = this;
    if (shared !== undefined && shared !== null) return shared;
    const state = (this.shared = new Build(this.scope, undefined));
    state.ended = shared === null;
    return state;
  }

  get path(): Path {
    return pathOf(this);
  }

  get signal(): AbortSignal | undefined {
    const state = this.state.outermost;
    return state instanceof AsyncBuild ? state.abort.signal : undefined;
  }

  /**
   * The settings for error messages at this position. `quoteInput` is turned off for values that may be secret: a
   * `writeOnly` value, such as a password, text that may contain such a value, and a value that comes from the program,
   * such as a service.
   */
  get messageSettings(): MessageSettings {
    const { scope } = this;
    return isInWriteOnlyEntry(this) || isUnparsedSecret(this) || isUnder(NOT_INPUT, this)
      ? { message: scope.message, quoteInput: false }
      : scope;
  }

  /**
   * Builds a nested value, such as a field or a list item, and returns the outcome: the product, a `Failure` or a
   * `Pending`. `at` is the field name or index to add to the path.
   */
  part(plan: Plan, input: unknown, at?: At): unknown {
    const { state } = this;
    const free = this.depth < state.guardBelow;
    if (plan.primitive !== undefined && free && isReady(plan.primitive, input)) return input;

    const context = new Context(this.scope, state, this, at, input, this.depth + 1, plan);
    return free ? plan.run(input, context) : guarded(context, plan);
  }

  /** Returns a child context with another path or input, at the same depth. */
  inside(at: Place['at'], input: unknown): Context {
    return new Context(this.scope, this.state, this, at, input, this.depth, undefined);
  }

  /**
   * Returns a child context that has the same path and depth, and records `plan`. Code that runs deeper in the build
   * can walk up the `parent` links to learn that it is running inside `plan`.
   */
  marked(plan: Plan, input: unknown): Context {
    return new Context(this.scope, this.state, this, undefined, input, this.depth, plan);
  }

  /** Returns a failure with one issue at this context's path. */
  fail(code: BuildErrorCode, message: string): Failure {
    return this.failure([{ code, path: this.path, message }]);
  }

  /**
   * Returns a failure that reports invalid input at this context's path. If the user has configured a `message`
   * function, that function receives `reason` and may replace the default `message`.
   */
  refuse(reason: Reason, message: string, code: BuildErrorCode = 'INVALID_INPUT'): Failure {
    const issue = { code, path: this.path, message };
    return this.failure([this.scope.message ? withUserMessage(issue, reason, this.messageSettings) : issue]);
  }

  /** Converts an exception from user code to a failure. `label` names the code that threw, for the error message. */
  caught(thrown: unknown, label: string): Failure {
    const known = this.state.stopped ?? unreadFailure(thrown, this);
    if (known) return known;
    const refusals = inputErrorsIn(thrown);
    if (!refusals) return this.report(issuesOf(thrown, label, this.input));
    const { path, messageSettings } = this;
    return this.failure(
      refusals.map((error) =>
        withUserMessage(
          { code: 'INVALID_INPUT', path: [...path, ...error.path], message: error.message, cause: error },
          { reason: 'refused', error },
          messageSettings,
        ),
      ),
    );
  }

  /** Returns a failure for issues whose paths are relative to this context. */
  report(issues: readonly Issue[]): Failure {
    const { path } = this;
    return this.failure(
      issues.map((each) => (fullPaths.has(each) ? each : { ...each, path: [...path, ...each.path] })),
    );
  }

  /** Returns a failure for issues that already have full paths. `TOO_DEEP` and `DISPOSED` stop the whole build. */
  failure(issues: readonly Issue[]): Failure {
    const { state } = this;
    const failure = new Failure(isUnder(NOT_INPUT, this) ? issues.map(blameProgram) : issues);
    const code = issues[0]?.code;
    return code === 'TOO_DEEP' || code === 'DISPOSED' ? state.stop(failure) : failure;
  }

  /**
   * Records that the part at this context has failed, although the build may go on. Its ids and references no longer
   * count, and its products are disposed. Returns a promise of that disposal, if there is one.
   */
  abandon(): Promise<void> | undefined {
    discard(this, 'failed');
    const { outermost } = this.state;
    const { stopped, products } = outermost;
    outermost.hasFailedParts = true;
    // A stopped build disposes all its products when it ends. By then the call stack is no longer nearly full.
    return stopped ? undefined : products?.releaseInside(this);
  }

  build<K extends Token>(token: K, input: unknown, at?: At): OutputOf<K> {
    const { scope, state } = this;
    if (state.stopped) throw partError(state.stopped, token, this);
    // Choose the build in which the part runs. If a factory kept this context and calls it after the build has ended,
    // the part runs as a new, independent build. If the current build is async, the part runs in a nested synchronous
    // build, because this method must return the product at once and cannot await a promise.
    const own = state.outermost.ended ? new Build(scope, undefined) : undefined;
    const sync = own ?? (state instanceof AsyncBuild ? new Build<BuildScope>(scope, this.state) : state);
    const context = contextFor(sync, token, input, at, this);
    const outcome = own ? own.end(start(context)) : start(context);
    if (!(outcome instanceof Failure)) return castToTokenType(outcome);
    void context.abandon();
    throw this.errorFor(outcome, token, context);
  }

  buildAsync<K extends Token>(token: K, input: unknown, at?: At): Promise<OutputOf<K>> {
    const state = this.state.outermost;
    const promise = new Promise<OutputOf<K>>((resolve, reject) => {
      let context: Context | undefined;
      const onEnd = (outcome: unknown): void => {
        if (!(outcome instanceof Failure)) {
          if (context) restore(context);
          resolve(castToTokenType(outcome));
        } else {
          const error = this.errorFor(outcome, token, context);
          const disposal = context?.abandon();
          // Mark the promise as handled. A factory may start two parts and then await them in turn. If the first one
          // rejects, the factory never awaits the second, whose failure would be an unhandled rejection.
          void Promise.resolve().then(() => promise.catch(() => undefined));
          if (disposal) void disposal.then(reject.bind(undefined, error));
          else reject(error);
        }
      };
      if (state.stopped) onEnd(state.stopped);
      else if (state instanceof AsyncBuild && !state.ended) {
        // The factory may catch this part's failure, or return without awaiting the part. The `withId` ids and `refTo`
        // references inside the part must then be ignored. So mark the part as discarded now, and let `onEnd` restore
        // it on success.
        discard((context = contextFor(state, token, input, at, this)), 'unfinished');
        whenSettled(start(context), onEnd);
      } else {
        const own = abortable(state.scope, this.signal, concurrencyOf({}), onEnd);
        own.end(start(contextFor(own, token, input, at, this)));
      }
    });
    return promise;
  }

  private errorFor(failure: Failure, token: unknown, part: Context | undefined): unknown {
    const { outermost } = this.state;
    if (outermost.stopped && !outermost.asked?.has(token))
      (outermost.asked ??= new Map()).set(token, !!part && repeatsItself(part));
    return partError(failure.withoutProduct, token, this);
  }
}

/**
 * Returns whether the input is text, although its token expects an object with a `writeOnly` entry. That happens when a
 * request body has not been parsed, and the text then contains the write-only value.
 */
function isUnparsedSecret(context: Context): boolean {
  const { input, scope } = context;
  if (typeof input !== 'string') return false;
  for (let here: Context | undefined = context; here?.input === input; here = here.parent)
    if (here.plan?.madeFor && scope.planner.holdsWriteOnly(here.plan.madeFor)) return true;
  return false;
}

function guarded(context: Context, plan: Plan): unknown {
  return guard(context.state, context, () => plan.run(context.input, context));
}

export function runInScopedFactory(context: Context, plan: Plan): unknown {
  return withScopedFactoryFlag(true, () => guarded(context, plan));
}

/** Creates the context for a token that user code asks for: the root of a build, or a part that a factory builds. */
export function contextFor(
  state: Build<BuildScope>,
  token: unknown,
  input: unknown,
  at?: At,
  parent?: Context,
): Context {
  const plan = (parent && state.texts?.planFor(token, input, parent)) ?? state.scope.planner.planFor(token);
  return new Context(state.scope, state, parent, at, input, parent ? parent.depth + 1 : 1, plan);
}

/** Runs the plan of a context from `contextFor`, and returns the outcome. */
export function start(context: Context): unknown {
  const { state, input } = context;
  const plan = context.plan as Plan;
  try {
    // If the stack overflowed inside a factory, the factory's own `catch` could hide the error. So in a deep build,
    // check for free stack space first. An overflow then happens here, where it is reported.
    if (context.depth > 100) assertStackSpace(100);
    if (state.scope.detectsLostScope) return runInScopedFactory(context, plan);
    return context.depth > state.guardBelow ? guarded(context, plan) : plan.run(input, context);
  } catch (thrown) {
    // The exception is a stack overflow, and `context.caught` may overflow again. Set the marker first, so that `guard`
    // can still report the overflow when the next part starts, with more free stack.
    state.guardBelow = STACK_RAN_OUT;
    return context.caught(thrown, 'the build');
  }
}
