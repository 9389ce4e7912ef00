import { isClass } from '../core/inspect';
import type { Token } from '../core/types';
import { Callee, isInstance, prototypeOf } from '../engine/call';
import type { Context } from '../engine/context';
import { andThen } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';

/** A plan that delegates to `source`, such as the plan of a key, a builder or a schema registered for the token. */
export class AliasPlan implements Plan {
  readonly prototype: object | undefined;
  private readonly callee: Callee | undefined;

  /** @param label The name of the source in messages. If it is `undefined`, the product is not checked. */
  constructor(
    readonly planner: Planner,
    private readonly token: Token,
    readonly source: Plan,
    label: string | undefined,
    readonly primitive?: string,
  ) {
    this.prototype = prototypeOf(token);
    this.callee = label !== undefined && isClass(token) ? new Callee(label, token) : undefined;
  }

  run(input: unknown, context: Context): unknown {
    // A build that was running during a registration still holds the old plans, so switch to the current plan.
    const { planner } = context.scope;
    if (planner !== this.planner) return planner.planFor(this.token).run(input, context);
    const outcome = this.source.run(input, context);
    return isInstance(outcome, this.prototype) ? outcome : this.checked(outcome, context);
  }

  checked(outcome: unknown, context: Context): unknown {
    const { callee } = this;
    return callee ? andThen(outcome, (product) => callee.fulfilled(product, context)) : outcome;
  }
}
