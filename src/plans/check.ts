import type { Class } from '../core/types';
import { builtInTypeOf } from '../core/values';
import { callback } from '../engine/call';
import type { Context } from '../engine/context';
import { andThen } from '../engine/outcome';
import type { Run } from '../engine/plan';
import { InputError } from '../errors/input-error';

/**
 * Wraps the user's `check` option. The wrapper calls it with the object of built parts, and fails if the check throws,
 * or returns `false` or an error.
 */
export function runCheck(check: Class): Run {
  const run = callback('the check', check as (parts: unknown, context: Context) => unknown);
  return (parts, context) => {
    const outcome = run(parts, context);
    return outcome === undefined ? undefined : andThen(outcome, (result) => failureOfResult(result, context));
  };
}

/**
 * Returns a failure if a check returned `false`, an error, or an array with `InputError`s. A check is supposed to
 * throw, but such a result clearly means "invalid", so ignoring it would let invalid input pass.
 */
function failureOfResult(result: unknown, context: Context): unknown {
  if (result === false)
    return context.fail(
      'FACTORY_FAILED',
      'the check returned false. To refuse the input, throw an InputError',
    );
  if (result instanceof Error || builtInTypeOf(result) === 'Error')
    return context.caught(result, 'the check');
  const errors = Array.isArray(result) ? result.filter((each) => each instanceof InputError) : [];
  return errors.length ? context.caught(new AggregateError(errors), 'the check') : undefined;
}
