import { isConstructor } from '../core/inspect';
import type { Class, InstanceOf, Key } from '../core/types';
import { Composite } from '../engine/composite';
import type { Context } from '../engine/context';
import type { Plan, Planner } from '../engine/plan';
import { RegistrationError } from '../errors/registration-error';
import { expected } from '../errors/wording';
import { injectionIssue, serviceName } from '../injection/injection-error';
import { isDelayed } from '../injection/tsyringe';
import type { Delayed } from '../registry/options';

/** A token for a tsyringe service of the building scope, whatever the input. It is resolved once in each scope. */
export function service<C extends Class>(token: C): Key<InstanceOf<C>>;
/** The same for a string or a symbol, which takes its type as `service<T>(…)`, and for `delay()`. */
export function service<T = unknown>(token: string | symbol | Class<T> | Delayed<T>): Key<T>;
export function service(token: unknown): Key {
  if (typeof token !== 'string' && typeof token !== 'symbol' && !isConstructor(token) && !isDelayed(token)) {
    const problem = expected('a class, a string or a symbol', token);
    throw new RegistrationError('INVALID_TOKEN', `Cannot make a service token: ${problem}`);
  }
  // What `delay()` leads to may not be loaded yet.
  const name = `the service ${isDelayed(token) ? 'behind delay()' : serviceName(token)}`;
  return new Composite(
    name,
    { kind: 'service', service: token },
    (planner) => new ServicePlan(token, name, planner),
  );
}

class ServicePlan implements Plan {
  private readonly slot: number;

  constructor(
    private readonly token: unknown,
    private readonly name: string,
    private readonly planner: Planner,
  ) {
    this.slot = planner.slotFor(token);
  }

  run(_input: unknown, context: Context): unknown {
    const { scope } = context;
    const slots = scope.planner === this.planner ? scope.slots : [];
    try {
      return (slots[this.slot] ??= scope.serviceFor(this.token));
    } catch (thrown) {
      return context.report([injectionIssue(this.name, thrown, 'its provider')]);
    }
  }
}
