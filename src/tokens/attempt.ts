import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import type { Context } from '../engine/context';
import { Failure, whenSettled } from '../engine/outcome';
import { fullPaths } from '../engine/part-error';
import { isItemIssue } from '../errors/build-error';
import { AbsentField, isAbsentField } from '../plans/absent-field';
import type { BuildResult } from '../registry/base-registry';

/**
 * An issue with a long path uses more memory, so it counts more towards the `maxAttemptIssues` limit: once for every 32
 * segments of its path, rounded up.
 */
const STEPS_PER_ISSUE = 32;

/**
 * Returns a token that builds `token` and produces `{ ok: true, value }` or `{ ok: false, error }` instead of failing.
 * For example, with `listOf(attempt(token))`, one invalid item does not fail the list. The paths of the issues in
 * `error` start at the root of the whole build's input.
 *
 * A mistake in the setup (such as a missing factory), a `TOO_DEEP` issue or an abort still fails the whole build.
 *
 * A broken reference is not caught either: a reference to a refused item fails the whole build, unless its `refTo` is
 * `optional`. The ids and references inside a failed attempt are discarded, and its products are disposed.
 *
 * Calls with the same argument return the same token.
 */
export function attempt<K extends Token>(token: K): Key<BuildResult<OutputOf<K>>, InputOf<K>> {
  return wrapper(
    'attempt',
    token,
    (name) => `BuildResult<${name}>`,
    (inner, planner) => (input, outer) => {
      // If the attempt fails, the ids (`withId`) and references (`refTo`) that were recorded under its context are
      // discarded, and the products are disposed. So give it a context of its own, which its siblings are not under.
      const context = outer.inside(undefined, input);
      const absent = input === undefined && isAbsentField(outer);
      const plan = absent ? new AbsentField(inner, token, planner) : inner;
      return whenSettled(plan.run(input, context), (outcome) =>
        outcome instanceof Failure
          ? resultOf(outcome.withoutProduct, token, context)
          : { ok: true, value: outcome },
      );
    },
  );
}

function resultOf(failure: Failure, token: Token, context: Context): BuildResult<never> | Failure {
  // `state.stopped` is set after `TOO_DEEP` or an abort. A failure with no issues is a product that a dry run skipped.
  if (context.state.stopped || !failure.issues.length || !failure.issues.every(isItemIssue)) return failure;
  const attempts = (context.state.outermost.attempts ??= { failed: 0, issues: 0 });
  attempts.failed++;
  for (const { path } of failure.issues) attempts.issues += Math.ceil(path.length / STEPS_PER_ISSUE) || 1;
  const { maxAttemptIssues } = context.scope;
  if (attempts.issues > maxAttemptIssues) {
    const message = `the failed attempts hold over ${maxAttemptIssues} issues. Stream the items with buildEach() and onError, or raise maxAttemptIssues with configure()`;
    return context.state.stop(
      context.refuse({ reason: 'tooLarge', limit: maxAttemptIssues }, message, 'TOO_LARGE'),
    );
  }
  void context.abandon();
  for (const issue of failure.issues) fullPaths.add(issue);
  return { ok: false, error: failure.toResultError(token) };
}
