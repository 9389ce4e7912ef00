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
 * How many of the lazy tokens that stem from the function of one other keep what they find. A function that makes
 * a token anew around `lazy` of itself would otherwise keep one for each path that any input has had.
 */
const MAX_KEPT = 1_000;

/** Set while the function of a lazy token runs, for the lazy tokens that it makes. */
let maker: { readonly generation: number; readonly kept: { count: number } } | undefined;

/** A token for what `get` returns, which is looked at on first use: for recursion and circular imports. */
export function lazy<K extends Token>(get: () => K): Key<OutputOf<K>, InputOf<K>> {
  assertFunction(get, 'Cannot make a lazy token');
  const { generation, kept } = maker ?? { generation: 0, kept: { count: 0 } };
  let token: Token | undefined;

  // A failure is not kept, since a module may yet finish loading.
  function find(): Token | string {
    if (token) return token;
    const before = maker;
    maker = { generation: generation + 1, kept };
    try {
      const found: unknown = get();
      if (ignoreRejection(found))
        return 'the function given to lazy() returned a promise. Import the module first, and return the token';
      if (!isToken(found)) return `in lazy(): ${notAToken(found)}`;
      if (isWriteOnly(found)) return `in lazy(): ${misplacedWriteOnly('lazy')}`;
      if (kept.count++ < MAX_KEPT) token = found;
      return found;
    } catch (thrown) {
      return `the function given to lazy() failed: ${messageOf(thrown)}`;
    } finally {
      maker = before;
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
