import { isClass } from '../core/inspect';
import type { Token } from '../core/types';
import { Callee, isInstance, prototypeOf } from '../engine/call';
import type { Context } from '../engine/context';
import { andThen } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';

/** The plan of a token that is built by another plan: that of a registered key, builder or schema. */
export class AliasPlan implements Plan {
  readonly prototype: object | undefined;
  private readonly callee: Callee | undefined;

  /** @param label What messages call the source. Without it the product is not checked. */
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
    // A build that is under way still holds the old plans after a registration. This sends it on to the new.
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
