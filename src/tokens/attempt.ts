import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { fullPaths, type Context } from '../engine/context';
import { Failure, whenSettled } from '../engine/outcome';
import { isItemIssue } from '../errors/build-error';
import { AbsentField, isAbsentField } from '../plans/absent-field';
import { neededBy } from '../readers/receivers';
import type { BuildResult } from '../registry/registry';

/**
 * A token that gives a `BuildResult`, whose error has full paths, so `listOf(attempt(token))` keeps the good
 * items. Faults of the wiring, `TOO_DEEP` and an abort still fail the build.
 */
export function attempt<K extends Token>(token: K): Key<BuildResult<OutputOf<K>>, InputOf<K>> {
  return wrapper(
    'attempt',
    token,
    (name) => `BuildResult<${name}>`,
    (inner, planner) => (input, outer) => {
      // A context of its own tells the ids and references under the attempt from those beside it.
      const context = outer.inside(undefined, input);
      const absent = input === undefined && isAbsentField(outer);
      const plan = absent ? new AbsentField(inner, neededBy(token, planner)) : inner;
      return whenSettled(plan.run(input, context), (outcome) =>
        outcome instanceof Failure ? resultOf(outcome, token, context) : { ok: true, value: outcome },
      );
    },
  );
}

function resultOf(failure: Failure, token: Token, context: Context): BuildResult<never> | Failure {
  // `TOO_DEEP` and an abort have stopped the build.
  if (context.state.stopped || !failure.issues.every(isItemIssue)) return failure;
  context.state.outermost.references?.discard(context);
  for (const issue of failure.issues) fullPaths.add(issue);
  return { ok: false, error: failure.toResultError(token) };
}
