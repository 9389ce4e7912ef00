import type { AsyncOptions } from '../engine/options';
import { Failure } from '../engine/outcome';
import { startAsync } from '../engine/start';
import type { Scope } from '../registry/scope';

/** Checks an input in a dry run. Resolves to the failure, or to `undefined` if the input has no issue. */
export function inputFailure(
  scope: Scope,
  token: unknown,
  input: unknown,
  options: AsyncOptions = {},
): Promise<Failure | undefined> {
  return new Promise((resolve) => {
    startAsync(scope.forDryRun(), token, input, options, (outcome) => {
      resolve(outcome instanceof Failure && outcome.issues.length ? outcome : undefined);
    });
  });
}
