// A dry run checks an input and makes no product, for `registry.validateInput`. It runs the ordinary engine in a scope
// whose planner has `isDryRun` set. That planner puts `SKIP` in place of each call of user code that makes a product.
import type { At, Token } from '../core/types';
import { Context } from './context';
import { Failure, whenSettled } from './outcome';
import type { Plan, Run } from './plan';

/** The outcome of a product that a dry run does not make. As after any failure, whatever needs the product is skipped. */
export const NOT_BUILT = /* @__PURE__ */ new Failure([]);

export const SKIP: Plan & { run: Run } = { run: () => NOT_BUILT };

/**
 * Checks a nested value in a dry run, although the enclosing build may be a real one. The outcome is a `Failure` with
 * the value's issues, or `undefined` if there are none.
 */
export function checkPart(token: Token, input: unknown, at: At | undefined, context: Context): unknown {
  const scope = context.scope.forDryRun();
  const dry = new Context(scope, context.state, context, undefined, context.input, context.depth, undefined);
  return whenSettled(dry.part(scope.planner.planFor(token), input, at), (outcome) =>
    outcome instanceof Failure && outcome.issues.length ? outcome : undefined,
  );
}

/** Returns a user's `check` for a dry run. If the check asks its context for a product, its result does not count. */
export function dryCheck(check: Run): Run {
  return (parts, context) => {
    let needsProduct = false;
    const build = (): never => {
      needsProduct = true;
      throw new Error('validateInput() builds nothing');
    };
    const outcome = check(
      parts,
      Object.assign(Object.create(context) as Context, { build, buildAsync: build }),
    );
    return whenSettled(outcome, (settled) => (needsProduct ? NOT_BUILT : settled));
  };
}
