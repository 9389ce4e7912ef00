// Implements `registry.wrap`. A wrapper is a token that is built in place of the wrapped token. Its key `inner` leads on
// to the next wrapper, and finally to the token's own plan.
import { isClass, isSchema, nameOf, needsNew } from '../core/inspect';
import type { Key, Token } from '../core/types';
import { ignoreRejection } from '../core/values';
import { callback, ExemptCallee } from '../engine/call';
import { Composite } from '../engine/composite';
import { NOT_BUILT } from '../engine/dry-run';
import { LazyPlan, runOf } from '../engine/lazy-plan';
import { andThen, Failure, whenSettled } from '../engine/outcome';
import type { Plan, Planner, Run } from '../engine/plan';
import { assertFunction, assertToken, refuse } from '../errors/registration-error';
import { suppliersOf } from '../queries/suppliers';
import { hasBuild } from './registration';

/** The validated arguments of `wrap`. */
export interface Wrapping {
  readonly token: Token;
  /** The user's function, by which `unregister` finds the wrapper. */
  readonly wrap: unknown;
  readonly inner: Key;
  readonly source: Token;
}

/** The key that builds a token without one wrapper, and without the wrappers outside that wrapper. */
export class InnerKey extends Composite {
  constructor(token: Token) {
    super(`inner ${nameOf(token)}`, { kind: 'alias', token }, (planner) =>
      runOf(planner.planInside(token, this)),
    );
  }
}

/** The key of a wrapper that is a factory function. */
class WrapperFunction extends Composite {}

export function toWrapping(token: unknown, wrap: unknown): Wrapping {
  assertToken(token, 'Cannot wrap a factory');
  const place = `Cannot wrap ${nameOf(token)}`;
  if (needsNew(wrap)) refuse(place, `write the class as (inner) => construct(${nameOf(wrap)}, [inner])`);
  assertFunction(wrap, place, 'a function such as (inner) => pipe(inner, …)');
  const inner = new InnerKey(token);
  const source: unknown = Reflect.apply(wrap, undefined, [inner]);
  if (ignoreRejection(source))
    refuse(place, 'the function returned a promise. Write (inner) => async (input, context) => …');
  if (typeof source === 'function' && !needsNew(source) && !isSchema(source)) {
    const name = wrapperNameOf(token);
    return {
      token,
      wrap,
      inner,
      source: new WrapperFunction(name, { kind: 'factory' }, () => callback(name, source as Run)),
    };
  }
  if (source === undefined)
    refuse(place, 'the function returned nothing. Return a token or a factory function');
  assertToken(source, place);
  if (source === token) refuse(place, 'the function returned the token itself. Build its argument inner');
  if (isClass(source) && hasBuild(source.prototype))
    refuse(
      place,
      `${nameOf(source)} is a factory class. Return a function, or a token such as construct(…, [inner])`,
    );
  return { token, wrap, inner, source };
}

/** Returns the plan that runs a wrapper. Its product need not be an instance of a class token, as for a named factory. */
export function wrapperPlan({ token, inner, source }: Wrapping, planner: Planner): Plan {
  return new LazyPlan((): Run => {
    // A dry run does not call a wrapper function, but still checks the token inside the wrapper.
    if (planner.isDryRun && source instanceof WrapperFunction)
      return (input, context) => andThen(planner.planFor(inner).run(input, context), () => NOT_BUILT);
    const run = runOf(planner.planFor(source));
    const callee = new ExemptCallee(wrapperNameOf(token), isClass(token) ? token : undefined);
    let suppliers: ReadonlySet<Token> | undefined;
    return (input, context) => {
      // `products` is set if a registration around this wrapper has the option `dispose`.
      const { products } = context.state.outermost;
      if (!callee.type && !context.scope.strict && !products) return run(input, context);
      const first = products?.all.length;
      return whenSettled(run(input, context), (outcome) => {
        if (outcome instanceof Failure) return outcome;
        // The wrapper's product stands for the product inside it, which must not be closed again through the wrapper.
        const share = products
          ?.inside(context, first)
          .reverse()
          .find((each) => (suppliers ??= suppliersOf(token, planner)).has(each.token));
        if (products && share) (products.wrapped ??= new Map()).set(outcome, share);
        return callee.fulfilled(outcome, context);
      });
    };
  }, token);
}

function wrapperNameOf(token: Token): string {
  return `the wrapper of ${nameOf(token)}`;
}
