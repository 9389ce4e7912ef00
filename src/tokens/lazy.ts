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
 * Limits how many lazy tokens cache their target, counting one lazy token and all those that it creates, directly or
 * indirectly. With `const tree = () => objectOf({ left: lazy(tree), right: lazy(tree) })`, every position in the input
 * gets a new token. Without a limit, the cache would keep growing as inputs of new shapes arrive.
 */
const MAX_CACHED = 1_000;

/**
 * Set while the `get` function of a lazy token runs. A lazy token that is created during that call reads its generation
 * (nesting level) from here, and shares the `MAX_CACHED` counter of the token that created it.
 */
let creator: { readonly generation: number; readonly cached: { count: number } } | undefined;

/**
 * Returns a token that stands for the token that `get` returns. `get` is not called until the token is first used,
 * which allows recursive types and circular imports.
 *
 * - Return a class or a constant. `lazy(() => tree())` makes a new token for each path of the input. Only 1,000 of
 *   those tokens are cached, so builds are slow, and `validate` and JSON Schema see only the first levels.
 * - It does not fix a circular import between models if a constructor parameter has the other class as its type. In an
 *   ES module, `emitDecoratorMetadata` reads that class while the module loads, which throws a `ReferenceError`.
 * - A class cannot refer to itself in its own standard decorator, so wrap that token: `lazy(() => refTo(Stop))`.
 */
export function lazy<K extends Token>(get: () => K): Key<OutputOf<K>, InputOf<K>> {
  assertFunction(get, 'Cannot make a lazy token');
  const { generation, cached } = creator ?? { generation: 0, cached: { count: 0 } };
  let token: Token | undefined;

  // Returns the target token, or an error message. An error is not cached: with a circular import, the target may be
  // undefined now and defined at the next call.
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
