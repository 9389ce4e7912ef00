import type { Factory } from '../core/factory';
import type { Token } from '../core/types';
import { isThenable } from '../core/values';
import { calleeFor, isInstance, prototypeOf, type Callee } from '../engine/call';
import type { Context } from '../engine/context';
import { andThen, Failure } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';
import { injectionIssue } from '../injection/injection-error';
import type { Registration } from './registration';

/** The plan of a registered function, factory object or factory class. */
export class FactoryPlan implements Plan {
  readonly madeFor: Token;
  readonly slot: number;
  readonly prototype: object | undefined;
  readonly callee: Callee;

  constructor(
    readonly planner: Planner,
    private readonly registration: Registration,
    private readonly form: Exclude<Registration['form'], { kind: 'token' }>,
  ) {
    const { token, label } = registration;
    this.madeFor = token;
    this.slot = planner.slotFor(registration);
    this.prototype = prototypeOf(token);
    this.callee = calleeFor(token, label);
  }

  run(input: unknown, context: Context): unknown {
    const { scope } = context;
    const factory = scope.isCurrent(this.planner) ? scope.slots[this.slot] : undefined;
    return factory === undefined ? this.runUncached(input, context) : this.call(factory, input, context);
  }

  private call(factory: unknown, input: unknown, context: Context): unknown {
    try {
      const value = (factory as Factory<unknown>).build(input, context);
      // In strict mode, the callee must see the product of a named factory.
      const isProduct =
        this.callee.type === undefined
          ? !isThenable(value) && !context.scope.strict
          : isInstance(value, this.prototype);
      return isProduct ? value : this.callee.returned(value, context);
    } catch (thrown) {
      return this.callee.rejected(thrown, context);
    }
  }

  /** The slow path of `run`, for a scope that has not cached an instance of the factory. */
  private runUncached(input: unknown, context: Context): unknown {
    const { scope } = context;
    const { token, options } = this.registration;
    // If the registrations changed during the build, this plan is out of date, so run the token's current plan. The
    // exception is a registration with a `schema`: `input` is already that schema's output, and the current plan would
    // validate it again. A disposed scope always switches, because its current plan reports `DISPOSED`.
    if (!scope.isCurrent(this.planner) && (scope.disposed || !options.schema))
      return scope.planner.planInside(token).run(input, context);
    const gate = context.shared?.gate;
    if (gate && this.form.kind === 'class')
      return andThen(
        gate.beforeFactory(token, this.form.type, options, () => this.make(context)),
        (factory) => this.call(factory, input, context),
      );
    const factory = this.make(context);
    return factory instanceof Failure ? factory : this.call(factory, input, context);
  }

  private make(context: Context): Factory<unknown> | Failure {
    const { token, label, options } = this.registration;
    const { form } = this;
    // Read `slots` (the scope's cache) before creating the factory. If the factory's constructor registers something,
    // the scope replaces that array, and `this.slot` may mean another factory in the new array. Writing to the old
    // array is harmless.
    const { scope } = context;
    const slots = scope.isCurrent(this.planner) ? scope.slots : [];
    try {
      const factory = form.kind === 'class' ? scope.factoryFor(token, form.type, options) : form.factory;
      if (options.lifetime !== 'transient') slots[this.slot] = factory;
      return factory;
    } catch (thrown) {
      return context.report([injectionIssue(label, thrown)]);
    }
  }
}
