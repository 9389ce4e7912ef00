import { abortable } from './async/async-build';
import { Context, contextFor, runInScopedFactory, start } from './context';
import { concurrencyOf, type AsyncOptions } from './options';
import { Failure } from './outcome';
import type { BuildScope } from './plan';

/** Runs a synchronous build, and returns the product or a `Failure`. With `throws`, a failure is thrown as an error. */
export function startSync(scope: BuildScope, token: unknown, input: unknown, throws = false): unknown {
  const plan = scope.planner.planFor(token);
  const context = new Context(scope, undefined, undefined, undefined, input, 1, plan);
  let outcome: unknown;
  try {
    outcome = scope.detectsLostScope ? runInScopedFactory(context, plan) : plan.run(input, context);
  } catch (thrown) {
    outcome = context.caught(thrown, 'the build');
  }
  // The build state is created on first use, and reporting a failure always uses it. So if there is still no state, the
  // build has succeeded. `null` tells a context that outlives the build that the build has ended.
  const state = (context.shared ??= null);
  if (state === null) return outcome;
  outcome = state.end(outcome);
  if (state.stopped === undefined) return outcome;
  const failure = state.explain(state.stopped, token);
  if (throws) throw failure.toError(token, input);
  return failure;
}

/** Starts an async build, which calls `onEnd` with the product or a `Failure`. */
export function startAsync(
  scope: BuildScope,
  token: unknown,
  input: unknown,
  options: AsyncOptions,
  onEnd: (outcome: unknown) => void,
): void {
  const state = abortable(scope, options.signal, concurrencyOf(options), (outcome) => {
    onEnd(outcome instanceof Failure ? state.explain(outcome, token) : outcome);
  });
  state.end(start(contextFor(state, token, input)));
}
