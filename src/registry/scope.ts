import type { Factory } from '../core/factory';
import { isToken } from '../core/inspect';
import type { Class, Token } from '../core/types';
import { isInScopedFactory, withScopedFactoryFlag } from '../engine/lost-scope';
import type { BuildScope, ModelInspector } from '../engine/plan';
import { BuildError, type Issue } from '../errors/build-error';
import { issue } from '../errors/issues';
import { DISPOSED, LOST_SCOPE } from '../errors/messages';
import type { MessageSettings } from '../errors/problem';
import { InjectionError } from '../injection/injection-error';
import type { Injector } from '../injection/injector';
import { isProvided, type Requester } from '../injection/provisions';
import type { Parameter } from '../injection/tsyringe';
import { loopIssues } from '../readers/loops';
import { graphOf } from '../readers/token-graph';
import type { FactoryOptions } from './options';
import { Plans } from './planner';
import { hasBuild, type Registration } from './registration';
import { Table } from './table';

/** The state behind a `Registry`: its registrations, their plans, and its factory instances. */
export class Scope implements BuildScope {
  readonly table: Table;
  slots: unknown[] = [];
  maxDepth: number;
  maxItems: number;
  maxAttemptIssues: number;
  strict: boolean;
  detectsLostScope: boolean;
  inspector: ModelInspector | undefined;
  message: MessageSettings['message'];
  quoteInput: boolean;
  /**
   * Counts the registrations and disposals of a registry and all its scopes. A parent keeps no reference to its
   * scopes, so each scope compares this count with `seenVersion`, and then checks whether the change concerns it.
   */
  readonly shared: { registrationVersion: number };
  seenVersion = -1;
  /** The plans are current if `seenVersion` equals `registrationVersion`. Generated code reads all three fields. */
  plans!: Plans;
  #stale = true;
  /** The parent's plans when these were made. A parent that has others by now has changed. */
  #parentPlans: Plans | undefined;
  #closed = false;
  #disposal: Promise<void> | undefined;
  #instances: Map<unknown, Factory<unknown>> | undefined;
  #services: Map<unknown, unknown> | undefined;
  #serviceLists: Map<unknown, readonly unknown[]> | undefined;

  constructor(
    readonly injector: Injector,
    private readonly parent?: Scope,
  ) {
    this.table = new Table(parent?.table);
    this.shared = parent ? parent.shared : { registrationVersion: 0 };
    this.maxDepth = parent?.maxDepth ?? 1_000;
    this.maxItems = parent?.maxItems ?? 5_000_000;
    this.maxAttemptIssues = parent?.maxAttemptIssues ?? 100_000;
    this.detectsLostScope = this.strict = parent?.strict ?? false;
    this.inspector = parent?.inspector;
    this.message = parent?.message;
    this.quoteInput = parent?.quoteInput ?? true;
  }

  /** The scope of the registry that this scope was made from, directly or through other scopes. */
  get root(): Scope {
    return this.parent?.root ?? this;
  }

  /** On whose behalf services are made or checked. */
  get requester(): Requester {
    return { container: this.injector.container, strict: this.strict };
  }

  get planner(): Plans {
    return this.seenVersion === this.shared.registrationVersion ? this.plans : this.refresh();
  }

  get readyPlanner(): Plans | undefined {
    return this.seenVersion === this.shared.registrationVersion ? this.plans : undefined;
  }

  /** Whether this scope or one above it is disposed. */
  get disposed(): boolean {
    return this.planner.disposed;
  }

  assertOpen(action: string): void {
    if (this.disposed) throw new BuildError(`Cannot ${action}`, [issue('DISPOSED', DISPOSED)]);
  }

  /** This scope, for a build that user code starts. Strict mode refuses the central one inside another's factory. */
  forBuild(): this {
    if (isInScopedFactory() && this.injector.central) throw new Error(LOST_SCOPE);
    return this;
  }

  /** The scope that makes and keeps a factory: for a singleton, the one that registered it. */
  homeOf(token: Token, options: Pick<FactoryOptions, 'lifetime'>): Scope {
    const inherited = options.lifetime === 'singleton' && !this.table.own(token);
    return inherited && this.parent ? this.parent.homeOf(token, options) : this;
  }

  factoryFor(token: Token, type: Class, options: FactoryOptions): Factory<unknown> {
    const { inject, lifetime } = options;
    const kept = lifetime !== 'transient';
    const home = this.homeOf(token, options);
    // One instance serves all the tokens of a class, unless a registration gives it services of its own.
    const instance =
      (kept && home.#instances?.get(inject ?? type)) ||
      withScopedFactoryFlag(false, () => home.injector.make(type, inject, kept, this.requester));
    if (!hasBuild(instance)) throw new InjectionError('it has no build(input) method');
    if (kept) (home.#instances ??= new Map()).set(inject ?? type, instance);
    return instance;
  }

  serviceFor(token: unknown, isOptional: boolean): unknown {
    const service = this.#services?.get(token) ?? this.#resolve({ token, isOptional });
    (this.#services ??= new Map()).set(token, service);
    return service;
  }

  allServicesFor(token: unknown): readonly unknown[] {
    const services =
      this.#serviceLists?.get(token) ?? (this.#resolve({ token, multiple: true }) as unknown[]);
    (this.#serviceLists ??= new Map()).set(token, services);
    return services;
  }

  #resolve(parameter: Parameter): unknown {
    return withScopedFactoryFlag(false, () => this.injector.resolve(parameter, this.requester));
  }

  provides(token: unknown): boolean {
    return isProvided(this.injector.container, token);
  }

  holdsService(value: unknown): boolean {
    for (const service of this.#services?.values() ?? []) if (service === value) return true;
    for (const services of this.#serviceLists?.values() ?? []) if (services.includes(value)) return true;
    return false;
  }

  loopUnder(tokens: Iterable<unknown>): Issue | undefined {
    const [first] = loopIssues(graphOf([...tokens].filter(isToken), this.planner));
    return first;
  }

  add(registrations: readonly Registration[]): void {
    this.table.add(registrations);
    this.#changed();
  }

  clearInstances(): void {
    this.#instances = this.#services = this.#serviceLists = undefined;
    this.#changed();
  }

  /** Only the first call disposes and can reject. A later call waits for the first. */
  dispose(): Promise<void> {
    if (this.#disposal) return this.#disposal.catch(() => undefined);
    this.#closed = true;
    this.clearInstances();
    return (this.#disposal = this.injector.dispose() ?? Promise.resolve());
  }

  #changed(): void {
    this.#stale = true;
    this.shared.registrationVersion++;
  }

  private refresh(): Plans {
    const parentPlans = this.parent?.planner;
    this.seenVersion = this.shared.registrationVersion;
    if (!this.#stale && parentPlans === this.#parentPlans) return this.plans;
    this.#stale = false;
    const shared = this.table.empty && !this.#closed && parentPlans;
    this.slots = [];
    this.#parentPlans = parentPlans;
    return (this.plans =
      shared || new Plans(this.table, this.#closed || !!parentPlans?.disposed, !!parentPlans));
  }
}
