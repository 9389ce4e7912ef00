import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { Fallback } from '../plans/fallback';
import { planInWrapper } from '../plans/misplaced';

/**
 * Returns a token that produces `undefined` for a `null` or `undefined` input, and builds `token` from any other input.
 * If `token` accepts `null`, as `nullable` does, then `null` is passed to `token` instead.
 *
 * Calls with the same argument return the same token.
 */
export function optional<K extends Token>(
  token: K,
): Key<OutputOf<K> | undefined, InputOf<K> | null | undefined> {
  return wrapper(
    'optional',
    token,
    (name) => `${name} | undefined`,
    (_inner, planner, builtFor) =>
      new Fallback(planInWrapper('optional', token, builtFor, planner), token, planner, undefined),
  );
}
