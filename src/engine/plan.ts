// The interfaces between the engine and a registry.
import type { Resolver } from '../core/definition';
import type { Factory } from '../core/factory';
import type { Class, Token } from '../core/types';
import type { Settings } from './build';
import type { Context } from './context';

/** Builds one token from an input. It returns an outcome: the product, a `Failure` or a `Pending`. */
export type Run = (input: unknown, context: Context) => unknown;

export type Copy = (input: unknown, maxItems: number) => object | undefined;

/** A token that is ready to run. Do not store `plan.run`, because a plan may replace that function. */
export interface Plan {
  /** For the plan of a built-in scalar, the `typeof` of the values that the plan returns unchanged. */
  readonly primitive?: string | undefined;
  /**
   * A fast path for a list or a dictionary of built-in scalars, which needs no context. Returns a copy of the input, or
   * `undefined` if the input needs the full plan.
   */
  readonly copy?: Copy | undefined;
  /** Set on the plan of an absent field. Returns advice for the field's issue, given the object that lacks the field. */
  readonly adviseOnAbsent?: ((object: unknown) => string | undefined) | undefined;
  run(input: unknown, context: Context): unknown;
}

/** Creates and caches the plans for one set of registrations. */
export interface Planner extends Resolver {
  /** Whether the registrations belong to a child scope rather than to a root registry. */
  readonly ofScope: boolean;
  planFor(token: unknown): Plan;

  tagsUnder(base: Class): readonly string[];
  /** Returns an index into `BuildScope.slots`. The same owner always gets the same index. */
  slotFor(owner: unknown): number;
}

/** Looks for mistakes in a model while a strict scope builds that model. */
export interface ModelInspector {
  beforeConstruct(type: Class, resolver: Resolver): void;
  afterConstruct(type: Class, instance: object, parts: object): void;
}

/** The members of a scope that a build uses. */
export interface BuildScope extends Settings {
  /** Set only in strict mode. */
  readonly inspector: ModelInspector | undefined;
  /** The planner for the scope's current registrations. */
  readonly planner: Planner;
  /** A faster `planner` that never refreshes. After a registration, it is `undefined` until `planner` is read. */
  readonly readyPlanner: Planner | undefined;
  /** Caches this scope's factories and services for plans, which scopes share. Emptied when the planner changes. */
  readonly slots: unknown[];
  /** Returns the instance of a factory class, creating it if necessary. Throws if the instance cannot be created. */
  factoryFor(token: Token, type: Class, options: object): Factory<unknown>;
  /** Returns this scope's instance of a service. Only an `optional` service's provider may return `undefined`. */
  serviceFor(token: unknown, optional: boolean): unknown;
  /** Returns this scope's instances of every registration of a service. */
  allServicesFor(token: unknown): readonly unknown[];
  /** Returns whether a service is registered or injectable. */
  provides(token: unknown): boolean;
  /** Returns whether `serviceFor` has returned this value. */
  holdsService(value: unknown): boolean;
}
