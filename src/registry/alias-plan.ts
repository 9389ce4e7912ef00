import { isClass } from '../core/inspect';
import type { Token } from '../core/types';
import { Callee, isInstance, prototypeOf } from '../engine/call';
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
  private isInterface: boolean | undefined;

  /** @param label The name of the source in messages. If it is `undefined`, the product is not checked. */
  constructor(
    readonly planner: Planner,
    readonly madeFor: Token,
    readonly source: Plan,
    label: string | undefined,
    readonly primitive?: string,
  ) {
    this.prototype = prototypeOf(madeFor);
    this.callee = label !== undefined && isClass(madeFor) ? new Callee(label, madeFor) : undefined;
  }

  run(input: unknown, context: Context): unknown {
    // If a registration was added while this build was running, this plan is out of date. Run the token's current plan.
    const { planner } = context.scope;
    if (planner !== this.planner) return planner.planInside(this.madeFor).run(input, context);
    const outcome = this.source.run(input, context);
    return isInstance(outcome, this.prototype) ? outcome : this.checked(outcome, context);
  }

  checked(outcome: unknown, context: Context): unknown {
    const { callee } = this;
    if (!callee || outcome instanceof Failure) return outcome;
    if (outcome instanceof Pending) return whenSettled(outcome, (settled) => this.checked(settled, context));
    // Programs use abstract classes as interfaces, so the product of a named factory or a wrapper need not be an instance.
    const needsInstance =
      context.scope.strict && !(this.isInterface ??= this.planner.usesNamedOrWrapped(this.madeFor));
    return callee.fulfilled(outcome, context, needsInstance);
  }
}
