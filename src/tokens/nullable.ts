import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import type { Run } from '../engine/plan';
import { planInWrapper } from '../plans/misplaced';

/**
 * Returns a token that produces `null` for a `null` input, and builds `token` from any other input.
 *
 * Calls with the same argument return the same token.
 */
export function nullable<K extends Token>(token: K): Key<OutputOf<K> | null, InputOf<K> | null> {
  return wrapper(
    'nullable',
    token,
    (name) => `${name} | null`,
    (_inner, planner, builtFor): Run => {
      const inner = planInWrapper('nullable', token, builtFor, planner);
      return (input, context) => (input === null ? null : inner.run(input, context));
    },
  );
}
