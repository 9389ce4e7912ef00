import { isInputIssue, MAX_ISSUES, type Issue } from '../errors/build-error';
import { AsyncBuild } from './async/async-build';
import type { Context } from './context';
import { Failure, NoProduct, Pending } from './outcome';

/** Starts the part with this index, and returns its outcome. */
type Start = (index: number) => unknown;

/**
 * The slow path of a loop that builds the fields of an object or the items of a list. The caller runs the loop itself
 * until a part fails or is pending, stores that outcome in `outcomes[last]`, and calls this function to build the rest.
 * The result is `outcomes` filled with the products, a `Failure` with the issues of all parts, or a `Pending` of
 * either.
 *
 * In an async build the parts run concurrently. If `items` is true, the parts are the items of a collection, and at
 * most `concurrency` of them run at a time.
 */
export function gather(
  { state }: Context,
  outcomes: unknown[],
  last: number,
  items: boolean,
  start: Start,
): unknown {
  const limit = items && state instanceof AsyncBuild ? state.concurrency : Infinity;
  const later = new Pending();
  const failed: [index: number, failure: Failure][] = [];
  const issues: Issue[] = [];
  let next = last + 1;
  let running = 0;
  let inOrder = true;

  function take(index: number, outcome: unknown): void {
    if (!(outcome instanceof NoProduct)) outcomes[index] = outcome;
    else if (outcome instanceof Failure) {
      inOrder &&= index > (failed.at(-1)?.[0] ?? -1);
      failed.push([index, outcome]);
      addIssues(issues, outcome);
    } else if (outcome instanceof Pending) {
      running++;
      outcome.listener = onSettled;
      outcome.index = index;
    }
  }

  function onSettled(outcome: unknown, index: number): void {
    running--;
    take(index, outcome);
    fill();
    if (!running) later.settle(result());
  }

  function fill(): void {
    while (next < outcomes.length && running < limit && issues.length < MAX_ISSUES && !state.stopped) {
      const index = next++;
      take(index, start(index));
    }
  }

  // Async parts can fail in any order. Sort the failures by index, so that the issues are the same, and in the same
  // order, as in a synchronous build.
  function result(): unknown {
    if (state.stopped || !failed.length) return state.stopped ?? outcomes;
    if (!inOrder) {
      issues.length = 0;
      for (const [, failure] of failed.sort(([a], [b]) => a - b)) addIssues(issues, failure);
    }
    return new Failure(issues);
  }

  take(last, outcomes[last]);
  fill();
  return running ? later : result();
}

/**
 * Appends the failure's issues, skipping duplicates. Duplicates arise when several parts read the same invalid field.
 */
function addIssues(issues: Issue[], failure: Failure): void {
  if (issues.length >= MAX_ISSUES) return;
  const earlier = issues.length;
  for (const issue of failure.issues) {
    if (!issues.some((other, index) => index < earlier && isRepeat(issue, other))) issues.push(issue);
  }
}

function isRepeat(issue: Issue, { path, message }: Issue): boolean {
  if (issue.path.length !== path.length) return false;
  // Compare from the end, where the paths of sibling parts differ.
  for (let index = path.length - 1; index >= 0; index--) if (path[index] !== issue.path[index]) return false;
  return issue.message === message && isInputIssue(issue);
}
