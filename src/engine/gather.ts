import { isInputIssue, MAX_ISSUES, type Issue } from '../errors/build-error';
import { AsyncBuild } from './async/async-build';
import type { Context } from './context';
import { Failure, NoProduct, Pending } from './outcome';

/** Starts the part with this index, and returns its outcome. */
type Start = (index: number) => unknown;

/**
 * Takes over from a loop over parts that has met its first failure or pending part, at `outcomes[last]`. It gives
 * `outcomes` filled with products, or a failure with the issues of all. In an async build the parts run side by
 * side: all at once, or `concurrency` at a time if they are `items`.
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

  // Parts start in order, so the first issues by index are those that a sync build would have met.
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

/** Several parts may read one place of the input. What is wrong there is reported once. */
function addIssues(issues: Issue[], failure: Failure): void {
  if (issues.length >= MAX_ISSUES) return;
  const earlier = issues.length;
  for (const issue of failure.issues) {
    if (!issues.some((other, index) => index < earlier && isRepeat(issue, other))) issues.push(issue);
  }
}

function isRepeat(issue: Issue, { path, message }: Issue): boolean {
  if (issue.path.length !== path.length) return false;
  // The paths of neighbours differ near their ends.
  for (let index = path.length - 1; index >= 0; index--) if (path[index] !== issue.path[index]) return false;
  return issue.message === message && isInputIssue(issue);
}
