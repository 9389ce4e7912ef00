// What the engine runs, and what it asks of a registry.
import type { Resolver } from '../core/definition';
import type { Factory } from '../core/factory';
import type { Class, Token } from '../core/types';
import type { Settings } from './build';
import type { Context } from './context';

/** Builds one token from an input. It returns an outcome: the product, a `Failure` or a `Pending`. */
export type Run = (input: unknown, context: Context) => unknown;

export type Copy = (input: unknown, maxItems: number) => object | undefined;

/** A token that is ready to build. Call `plan.run` each time and do not keep it, since it replaces itself. */
export interface Plan {
  /** Set if it is the built-in check of a scalar, which a value of this type passes as it is. */
  readonly primitive?: string | undefined;
  /**
   * Set if it is a list or a dictionary of such scalars. It gives the product of an input that needs only to be
   * copied, which takes no context, and `undefined` for any other.
   */
  readonly copy?: Copy | undefined;
  /** Set on the plan of an absent field. Returns advice for the field's issue, given the object that lacks the field. */
  readonly adviseOnAbsent?: ((object: unknown) => string | undefined) | undefined;
  run(input: unknown, context: Context): unknown;
}

/** Gives the plans for one set of registrations. */
export interface Planner extends Resolver {
  /** Whether the registrations are those of a scope, and not of a root registry. */
  readonly ofScope: boolean;
  planFor(token: unknown): Plan;

  tagsUnder(base: Class): readonly string[];
  /** An index into `BuildScope.slots`, the same for the same owner. */
  slotFor(owner: unknown): number;
}

/** Looks for mistakes in a model while a strict scope builds that model. */
export interface ModelInspector {
  beforeConstruct(type: Class, resolver: Resolver): void;
  afterConstruct(type: Class, instance: object, parts: object): void;
}

/** What a build needs of the scope that it runs in. */
export interface BuildScope extends Settings {
  /** Set only in strict mode. */
  readonly inspector: ModelInspector | undefined;
  /** That of the scope's registrations as they are now. */
  readonly planner: Planner;
  /** The same, but quicker: it is `undefined` from a registration until `planner` is next read. */
  readonly readyPlanner: Planner | undefined;
  /** Where shared plans keep this scope's instances at hand. It is emptied when the planner changes. */
  readonly slots: unknown[];
  /** The instance of a factory class, made if need be. Throws if it cannot be made. */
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
