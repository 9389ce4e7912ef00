import { isToken } from '../core/inspect';
import { isWriteOnly } from '../core/key-token';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { ignoreRejection } from '../core/values';
import { Composite } from '../engine/composite';
import type { Plan, Run } from '../engine/plan';
import { misplacedWriteOnly, notAToken } from '../errors/messages';
import { assertFunction } from '../errors/registration-error';
import { messageOf } from '../errors/text';

/**
 * The maximum number of lazy tokens that cache their target, among those that descend from one lazy token. Without a
 * limit, a function that returns a new token containing `lazy` of the same function would cache a token for every path
 * that any input has ever had.
 */
const MAX_CACHED = 1_000;

/** Set while a lazy token's function runs. Any lazy token that the function creates takes these values. */
let creator: { readonly generation: number; readonly cached: { count: number } } | undefined;

/**
 * Returns a token that stands for the token that `get` returns. `get` is not called until the token is first used,
 * which allows recursive types and circular imports.
 */
export function lazy<K extends Token>(get: () => K): Key<OutputOf<K>, InputOf<K>> {
  assertFunction(get, 'Cannot make a lazy token');
  const { generation, cached } = creator ?? { generation: 0, cached: { count: 0 } };
  let token: Token | undefined;

  // A failure is not cached, because the target's module may still be loading.
  function find(): Token | string {
    if (token) return token;
    const before = creator;
    creator = { generation: generation + 1, cached };
    try {
      const found: unknown = get();
      if (ignoreRejection(found))
        return 'the function given to lazy() returned a promise. Import the module first, and return the token';
      if (!isToken(found)) return `in lazy(): ${notAToken(found)}`;
      if (isWriteOnly(found)) return `in lazy(): ${misplacedWriteOnly('lazy')}`;
      if (cached.count++ < MAX_CACHED) token = found;
      return found;
    } catch (thrown) {
      return `the function given to lazy() failed: ${messageOf(thrown)}`;
    } finally {
      creator = before;
    }
  }

  return new Composite('(lazy)', { kind: 'lazy', find, generation }, (planner): Run => {
    let plan: Plan | undefined;
    return (input, context) => {
      if (plan) return plan.run(input, context);
      const found = find();
      if (typeof found === 'string') return context.fail('INVALID_TOKEN', found);
      if (token) plan = planner.planFor(token);
      return planner.planFor(found).run(input, context);
    };
  });
}
