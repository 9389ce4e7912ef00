import type { Factory } from '../core/factory';
import { isToken } from '../core/inspect';
import type { Class, Token } from '../core/types';
import { isInScopedFactory, withScopedFactoryFlag } from '../engine/lost-scope';
import type { BuildScope, ModelInspector, Planner } from '../engine/plan';
import type { Closable } from '../engine/ownership/closer';
import { Ownership, type Owner } from '../engine/ownership/ownership';
import { BuildError, type Issue } from '../errors/build-error';
import { issue } from '../errors/issues';
import { DISPOSED, LOST_SCOPE } from '../errors/messages';
import type { MessageSettings } from '../errors/problem';
import { InjectionError } from '../injection/injection-error';
import type { Injector } from '../injection/injector';
import { isProvided, type Requester } from '../injection/provisions';
import type { Parameter } from '../injection/tsyringe';
import { loopIssues } from '../queries/loops';
import { FactoryCache } from './factory-cache';
import type { FactoryOptions } from './options';
import { TablePlanner } from './planner';
import { hasBuild, type Registration } from './registration';
import { Table } from './table';
import { wiringGraphOf } from './wiring-graph';
import type { Wrapping } from './wrapping';

/** The internal state of a `Registry`: its registrations, its planner, and its cached factories and services. */
export class Scope implements BuildScope, Owner {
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
   * A counter that a root registry shares with all its scopes. It increases whenever any of them registers a factory,
   * clears its instances or is disposed. A parent keeps no reference to its scopes, and so cannot notify them of a
   * change. Instead, each scope compares the counter with its `seenVersion`, and calls `refresh` if they differ.
   */
  readonly shared: { registrationVersion: number };
  seenVersion = -1;
  /**
   * The cached planner. It is valid while `seenVersion` equals `shared.registrationVersion`. The code that
   * `factory-registry/compile` generates reads these properties directly, so they cannot be private.
   */
  plans!: TablePlanner;
  #stale = true;
  /**
   * The parent's planner at the last `refresh`. If the parent now has a different planner, this scope's cached planner
   * is out of date too.
   */
  #parentPlanner: TablePlanner | undefined;
  #closed = false;
  #ownership: Ownership | undefined;
  #factories: FactoryCache | undefined;
  #services: Map<unknown, unknown> | undefined;
  #serviceLists: Map<unknown, readonly unknown[]> | undefined;

  constructor(
    readonly injector: Injector,
    private readonly parent?: Scope,
    private readonly isDryRun = false,
  ) {
    // A dry run, `validate` and `describe` work in a temporary child that shares its parent's injector.
    if (injector !== parent?.injector) injector.scope = this;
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

  /** The outermost ancestor of this scope, or this scope if it has no parent. */
  get root(): Scope {
    return this.parent?.root ?? this;
  }

  /** The tsyringe container and the `strict` setting that this scope uses to resolve or validate services. */
  get requester(): Requester {
    return { container: this.injector.container, strict: this.strict };
  }

  get planner(): TablePlanner {
    return this.seenVersion === this.shared.registrationVersion ? this.plans : this.refresh();
  }

  isCurrent(planner: Planner): boolean {
    return (this.seenVersion === this.shared.registrationVersion ? this.plans : this.refresh()) === planner;
  }

  get ownership(): Ownership {
    return (this.#ownership ??= new Ownership(this, this.parent?.ownership));
  }

  /** Whether this scope or any of its ancestors has been disposed. */
  get disposed(): boolean {
    return this.planner.disposed;
  }

  assertOpen(action: string): void {
    if (this.disposed) throw new BuildError(`Cannot ${action}`, [issue('DISPOSED', DISPOSED)]);
  }

  /**
   * Returns this scope, after checking that user code may start a build in it.
   *
   * Throws if this is the central registry and the caller is a factory that is running in another, strict registry.
   * Such a factory has called the global `build()` instead of `context.build()`, so the nested build would not see the
   * services and registrations of the factory's own scope.
   */
  forBuild(): this {
    if (isInScopedFactory() && this.injector.central) throw new Error(LOST_SCOPE);
    return this;
  }

  forDryRun(): Scope {
    if (this.isDryRun) return this;
    const scope = new Scope(this.injector, this, true);
    scope.detectsLostScope = this.detectsLostScope;
    return scope;
  }

  /**
   * Returns the scope that creates and caches the instance of a factory class. For a singleton, that is the scope in
   * which the factory was registered, or an isolated scope below that scope. For any other lifetime, it is this scope.
   */
  factoryOwner(token: Token, options: Pick<FactoryOptions, 'lifetime'>): Scope {
    const inherited = options.lifetime === 'singleton' && !this.table.own(token) && !this.injector.isIsolated;
    return inherited && this.parent ? this.parent.factoryOwner(token, options) : this;
  }

  factoryFor(token: Token, type: Class, options: FactoryOptions): Factory<unknown> {
    const { inject, lifetime } = options;
    const isCached = lifetime !== 'transient';
    const owner = this.factoryOwner(token, options);
    const instance =
      (isCached && owner.#factories?.get(type, inject)) ||
      withScopedFactoryFlag(false, () => owner.injector.make(type, inject, isCached, this.requester));
    if (!hasBuild(instance)) throw new InjectionError('it has no build(input) method');
    if (isCached) (owner.#factories ??= new FactoryCache(owner.table)).set(type, inject, token, instance);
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
    const [first] = loopIssues(wiringGraphOf([...tokens].filter(isToken), this.planner));
    return first;
  }

  add(registrations: readonly Registration[]): void {
    this.table.add(registrations);
    this.#changed();
  }

  wrap(wrapping: Wrapping): void {
    this.table.wrap(wrapping);
    this.#changed();
  }

  remove(token: Token, source: unknown): boolean {
    const removed = this.table.remove(token, source);
    if (removed) this.#changed();
    return removed;
  }

  clearInstances(): void {
    this.#factories = undefined;
    this.forgetServices();
  }

  forgetServices(): void {
    this.#services = this.#serviceLists = undefined;
    this.#changed();
  }

  dispose(timeout: number | undefined): Promise<void> {
    if (this.#ownership || !this.injector.closeIfEmpty()) return this.ownership.dispose(timeout);
    this.refuseBuilds();
    return Promise.resolve();
  }

  refuseBuilds(): void {
    this.#closed = true;
    this.clearInstances();
  }

  takeServices(): Iterator<Closable> {
    return this.injector.takeServices();
  }

  #changed(): void {
    this.#stale = true;
    this.shared.registrationVersion++;
  }

  private refresh(): TablePlanner {
    const parentPlanner = this.isDryRun ? this.parent?.planner.forDryRun() : this.parent?.planner;
    this.seenVersion = this.shared.registrationVersion;
    if (!this.#stale && parentPlanner === this.#parentPlanner) return this.plans;
    this.#stale = false;
    const shared = this.table.empty && !this.#closed && parentPlanner;
    this.slots = [];
    this.#factories?.dropUnregistered();
    this.#parentPlanner = parentPlanner;
    return (this.plans =
      shared || new TablePlanner(this.table, this.#closed || !!parentPlanner?.disposed, parentPlanner));
  }
}
