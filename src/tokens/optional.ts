import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { Fallback } from '../plans/fallback';
import { planInWrapper } from '../plans/misplaced';

/**
 * A token that gives `undefined` for `null` or `undefined`, and builds `token` from anything else. If `token`
 * takes `null`, as `nullable` does, it gets that too.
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
