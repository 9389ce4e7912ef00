import { injectionIssue } from '../injection/injection-error';
import { awaited, checked, isInstance, prototypeOf } from '../run/call';
import type { Context, Plan, Planner } from '../run/context';
import { andThen, Failure } from '../run/outcome';
import { provenByToken } from '../tokens/casts';
import type { Factory } from '../tokens/factory';
import { isClass } from '../tokens/inspect';
import type { Registration } from './registration';

/** The plan of a registered function, factory object or factory class. */
export class FactoryPlan implements Plan {
  readonly slot: number;
  readonly prototype: object | undefined;

  constructor(
    readonly planner: Planner,
    readonly registration: Registration,
    private readonly form: Exclude<Registration['form'], { kind: 'token' }>,
  ) {
    this.slot = planner.slotFor(registration);
    this.prototype = prototypeOf(registration.token);
  }

  run(input: unknown, context: Context): unknown {
    const { scope } = context;
    let factory = scope.planner === this.planner ? scope.slots[this.slot] : undefined;
    if (factory === undefined) {
      const { token, options } = this.registration;
      // After a registration during the build the new plan takes over, unless that would run a schema twice.
      if (scope.planner !== this.planner && (scope.disposed || !options.schema)) {
        return scope.planner.planFor(token).run(input, context);
      }
      factory = this.make(context);
      if (factory instanceof Failure) return factory;
    }
    try {
      const value = provenByToken<Factory<unknown>>(factory).build(input, context);
      return isInstance(value, this.prototype) ? value : this.accept(value, context);
    } catch (thrown) {
      return context.caught(thrown, this.registration.label);
    }
  }

  /** The outcome of what the factory returned. */
  accept(value: unknown, context: Context): unknown {
    const { token, label } = this.registration;
    const outcome = awaited(value, context, label);
    return isClass(token) ? andThen(outcome, (product) => checked(product, token, context, label)) : outcome;
  }

  private make(context: Context): Factory<unknown> | Failure {
    const { token, label, options } = this.registration;
    const { form } = this;
    // A constructor may register something. The factory then goes into slots that are about to be dropped.
    const { planner, slots } = context.scope;
    try {
      const factory =
        form.kind === 'class' ? context.scope.factoryFor(token, form.type, options) : form.factory;
      if (planner === this.planner && options.lifetime !== 'transient') slots[this.slot] = factory;
      return factory;
    } catch (thrown) {
      return context.report([injectionIssue(label, thrown)]);
    }
  }
}
