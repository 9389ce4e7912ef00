import { fault, type Fault } from '../errors/fault';
import { messageOf } from '../errors/text';
import { DISPOSED, missingFactory, notAToken } from '../errors/wording';
import { InjectionError } from '../injection/injection-error';
import type { Injector } from '../injection/injector';
import type { Host } from '../run/host';
import { provenByToken } from '../tokens/casts';
import { isClass, isSchema, isToken, nameOf } from '../tokens/inspect';
import { KeyToken } from '../tokens/key';
import type { Link, Plan } from '../tokens/plan';
import type { Class } from '../tokens/types';
import { hasBuild, type Registration } from './registration';
import { schemaPlan, withSchema } from './schema';
import { Table } from './table';

/** The state behind a `Registry`: its registrations, its factory instances, and a plan for each token met. */
export class Scope implements Host {
  readonly table: Table;
  /**
   * Shared by a registry and all its scopes. A parent keeps no reference to its scopes, so it tells them of a
   * change by moving this clock, and each drops its caches when it next looks.
   */
  readonly #clock: { time: number };
  #time: number;
  #hasScopes = false;
  #disposed = false;
  /** Weak, since a builder or a schema may be made for one call. */
  #plans = new WeakMap<object, Plan>();
  #variants: Map<Class, Map<string, Class[]>> | undefined;
  #instances: Map<unknown, Plan['factory']> | undefined;

  constructor(
    readonly injector: Injector,
    readonly maxDepth: number,
    readonly maxItems: number,
    private readonly parent?: Scope,
  ) {
    if (parent) parent.#hasScopes = true;
    this.table = new Table(parent?.table);
    this.#clock = parent ? parent.#clock : { time: 0 };
    this.#time = this.#clock.time;
  }

  planFor(token: unknown): Plan {
    if (this.#time !== this.#clock.time) this.#dropCaches();
    return this.#plans.get(provenByToken(token)) ?? this.#plan(token);
  }

  planAt(link: Link): Plan {
    return link.cache === this.#plans && this.#time === this.#clock.time && link.plan
      ? link.plan
      : this.#relink(link);
  }

  variantsOf(base: Class): ReadonlyMap<string, readonly Class[]> {
    if (this.parent && this.table.empty) return this.parent.variantsOf(base);
    if (this.#time !== this.#clock.time) this.#dropCaches();
    let variants = this.#variants?.get(base);
    if (!variants) (this.#variants ??= new Map()).set(base, (variants = this.table.variantsOf(base)));
    return variants;
  }

  /** The scope that makes and keeps a factory: for a singleton, the one that registered it. */
  homeOf(registration: Registration): Scope {
    const inherited = registration.options.lifetime === 'singleton' && !this.table.own(registration.token);
    return inherited && this.parent ? this.parent.homeOf(registration) : this;
  }

  add(registrations: readonly Registration[]): void {
    this.table.add(registrations);
    this.#changed();
  }

  clearInstances(): void {
    this.#instances = undefined;
    this.#changed();
  }

  dispose(): Promise<void> | undefined {
    this.#disposed = true;
    this.clearInstances();
    return this.injector.dispose();
  }

  assertOpen(): void {
    if (this.#disposed) throw fault('DISPOSED', DISPOSED);
    this.parent?.assertOpen();
  }

  #changed(): void {
    if (this.#hasScopes) this.#clock.time++;
    this.#time = -1;
  }

  #dropCaches(): void {
    this.#time = this.#clock.time;
    this.#plans = new WeakMap();
    this.#variants = undefined;
  }

  #relink(link: Link): Plan {
    link.plan = this.planFor(link.token);
    link.cache = this.#plans;
    return link.plan;
  }

  #plan(token: unknown): Plan {
    this.assertOpen();
    const registration = this.table.find(token);
    // A constructor may register something. The plan then goes into a map that is about to be dropped.
    const plans = this.#plans;
    const plan = registration ? this.#planOf(registration) : this.#ownPlan(token);
    plans.set(provenByToken(token), plan);
    return plan;
  }

  #ownPlan(token: unknown): Plan {
    if (token instanceof KeyToken && token.planner) return token.planner(this);
    if (isSchema(token)) return schemaPlan(token);
    if (isToken(token)) throw fault('MISSING_FACTORY', missingFactory(token, this.table.tokens()));
    throw fault('INVALID_TOKEN', notAToken(token));
  }

  #planOf(registration: Registration): Plan {
    const { token, maker, options } = registration;
    const { label, factory } =
      maker.kind === 'token'
        ? this.planFor(maker.token)
        : {
            label: registration.label,
            factory: maker.kind === 'object' ? maker.factory : this.#factoryOf(maker.type, registration),
          };
    const plan = {
      label,
      prototype: isClass(token) ? provenByToken<object>(token.prototype) : undefined,
      factory,
    };
    return options.schema ? withSchema(options.schema, plan) : plan;
  }

  #factoryOf(type: Class, registration: Registration): Plan['factory'] {
    const { inject, lifetime } = registration.options;
    if (lifetime === 'transient')
      return { build: (input, runner) => this.#make(type, inject, false).build(input, runner) };
    const home = this.homeOf(registration);
    // One instance serves all the tokens of a class, unless a registration gives it services of its own.
    let instance = home.#instances?.get(inject ?? type);
    if (!instance) {
      instance = home.#make(type, inject, true);
      (home.#instances ??= new Map()).set(inject ?? type, instance);
    }
    return instance;
  }

  #make(type: Class, inject: readonly unknown[] | undefined, kept: boolean): Plan['factory'] {
    let instance: unknown;
    try {
      instance = this.injector.make(type, inject, kept);
    } catch (thrown) {
      throw injectionFault(type, thrown);
    }
    if (hasBuild(instance)) return instance;
    throw injectionFault(type, new InjectionError('it has no build(input) method'));
  }
}

export function injectionFault(type: Class, thrown: unknown): Fault {
  const start = `cannot make ${nameOf(type)}: `;
  if (!(thrown instanceof InjectionError)) {
    return fault('INJECTION_FAILED', `${start}its constructor failed: ${messageOf(thrown)}`, {
      cause: thrown,
    });
  }
  return fault(
    'INJECTION_FAILED',
    start + thrown.message,
    'cause' in thrown ? { cause: thrown.cause } : undefined,
  );
}
