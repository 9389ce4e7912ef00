import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import type { Run } from '../engine/plan';
import { planInWrapper } from '../plans/misplaced';

/** A token that gives `null` for `null`, and builds `token` from anything else. */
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
