import type { Token } from '../core/types';
import { calleeFor, ExemptCallee, isInstance, prototypeOf, type Callee } from '../engine/call';
import type { Context } from '../engine/context';
import { Failure, Pending, whenSettled } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';

/**
 * Builds a token by running another plan, `source`, and checking its product. For example, after
 * `register(User, userBuilder)`, the plan of `User` is an `AliasPlan` whose source is the builder's plan.
 */
export class AliasPlan implements Plan {
  readonly prototype: object | undefined;
  private readonly callee: Callee | undefined;

  /** @param label The name of the source in messages. If it is `undefined`, the product is not checked. */
  constructor(
    readonly planner: Planner,
    readonly madeFor: Token,
    readonly source: Plan,
    label: string | undefined,
    readonly primitive?: string,
  ) {
    this.prototype = prototypeOf(madeFor);
    this.callee = label === undefined ? undefined : calleeFor(madeFor, label);
  }

  run(input: unknown, context: Context): unknown {
    // If a registration was added while this build was running, this plan is out of date. Run the token's current plan.
    const { scope } = context;
    if (!scope.isCurrent(this.planner)) return scope.planner.planInside(this.madeFor).run(input, context);
    const outcome = this.source.run(input, context);
    return isInstance(outcome, this.prototype) ? outcome : this.checked(outcome, context);
  }

  checked(outcome: unknown, context: Context): unknown {
    const { callee } = this;
    const { strict } = context.scope;
    const hasCheck = callee?.type !== undefined || (strict && callee instanceof ExemptCallee);
    if (!hasCheck || outcome instanceof Failure) return outcome;
    if (outcome instanceof Pending) return whenSettled(outcome, (settled) => this.checked(settled, context));
    // Search from the end, because an exempt product is nearly always the one that was recorded last.
    const isExempt = strict && (context.state.outermost.exempt?.lastIndexOf(outcome) ?? -1) >= 0;
    return callee.fulfilled(outcome, context, strict && !isExempt);
  }
}
