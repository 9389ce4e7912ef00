import { isClass } from '../core/inspect';
import { NamedKey } from '../core/named-key';
import type { Token } from '../core/types';
import { Callee, isInstance, prototypeOf } from '../engine/call';
import type { Context } from '../engine/context';
import { andThen } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';
import { graphOf } from '../queries/token-graph';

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
    if (planner !== this.planner) return planner.planFor(this.madeFor).run(input, context);
    const outcome = this.source.run(input, context);
    return isInstance(outcome, this.prototype) ? outcome : this.checked(outcome, context);
  }

  checked(outcome: unknown, context: Context): unknown {
    const { callee } = this;
    if (!callee) return outcome;
    const needsInstance = context.scope.strict && !(this.isInterface ??= this.usesNamedFactories());
    return andThen(outcome, (product) => callee.fulfilled(product, context, needsInstance));
  }

  /**
   * Returns whether the product may come from a named factory. Such a product need not be an instance of the token,
   * because programs use abstract classes as interfaces.
   */
  private usesNamedFactories(): boolean {
    return graphOf([this.madeFor], this.planner).some(({ token }) => token instanceof NamedKey);
  }
}
