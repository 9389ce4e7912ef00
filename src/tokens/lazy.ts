import { isToken } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { Composite } from '../engine/composite';
import type { Plan, Run } from '../engine/plan';
import { assertFunction } from '../errors/registration-error';
import { messageOf } from '../errors/text';
import { notAToken } from '../errors/wording';

/** The generation of the lazy tokens that are made now: 0, unless the function of another is running. */
let generation = 0;

/** A token for what `get` returns, which is looked at on first use: for recursion and circular imports. */
export function lazy<K extends Token>(get: () => K): Key<OutputOf<K>, InputOf<K>> {
  assertFunction(get, 'Cannot make a lazy token');
  const own = generation;
  let token: Token | undefined;

  // A failure is not kept, since a module may yet finish loading.
  function find(): Token | string {
    if (token) return token;
    const before = generation;
    generation = own + 1;
    try {
      const found: unknown = get();
      return isToken(found) ? (token = found) : `in lazy(): ${notAToken(found)}`;
    } catch (thrown) {
      return `the function given to lazy() failed: ${messageOf(thrown)}`;
    } finally {
      generation = before;
    }
  }

  return new Composite('(lazy)', { kind: 'lazy', find, generation: own }, (planner): Run => {
    let plan: Plan | undefined;
    return (input, context) => {
      if (!plan) {
        const found = find();
        if (typeof found === 'string') return context.fail('INVALID_TOKEN', found);
        plan = planner.planFor(found);
      }
      return plan.run(input, context);
    };
  });
}
