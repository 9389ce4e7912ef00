// The interfaces between the engine and a registry.
import type { ChoiceDefinition, Resolver } from '../core/definition';
import type { Factory } from '../core/factory';
import type { Class, Token } from '../core/types';
import type { Settings } from './build';
import type { Context } from './context';
import type { Ownership } from './ownership/ownership';

/** Builds one token from an input. It returns an outcome: the product, a `Failure` or a `Pending`. */
export type Run = (input: unknown, context: Context) => unknown;

export type Copy = (input: unknown, maxItems: number) => object | undefined;

/**
 * The executable form of a token: `run` builds the token from an input. Do not store `plan.run`, because a plan may
 * replace that function with a faster one.
 */
export interface Plan {
  /** The token that the planner made this plan for. */
  readonly madeFor?: Token | undefined;
  /**
   * Set on the built-in plans of `String`, `Number`, `Boolean` and `BigInt` to the matching `typeof`, such as 'string'.
   * If a value is already valid for that type (see `isReady`), callers can use the value without calling `run`.
   */
  readonly primitive?: string | undefined;
  /**
   * A fast path for a list or a dictionary of built-in scalars, which needs no context. Returns a copy of the input, or
   * `undefined` if the input needs the full plan.
   */
  readonly copy?: Copy | undefined;
  /**
   * Set only on a plan that handles a field which is missing from the input. Receives the object that lacks the field,
   * and returns a hint to append to the error message, if there is one.
   */
  readonly adviseOnAbsent?: ((object: unknown) => string | undefined) | undefined;
  run(input: unknown, context: Context): unknown;
}

/** Creates and caches the plans for one set of registrations. */
export interface Planner extends Resolver {
  /** Whether the registrations belong to a child scope rather than to a root registry. */
  readonly ofScope: boolean;
  /** Whether the plans only check their input, and skip the user code that makes products. See `dry-run.ts`. */
  readonly isDryRun: boolean;
  planFor(token: unknown): Plan;
  /**
   * Returns the plan of a token inside the wrapper whose key is `inner`. Without `inner`, returns the plan inside all the
   * token's wrappers.
   */
  planInside(token: Token, inner?: Token): Plan;
  /**
   * Returns the cached result of `query`, which looks for something among the tokens that `token` uses. The query must
   * find nothing behind a user's factory.
   */
  finds(query: (token: Token, resolver: Resolver) => boolean, token: Token): boolean;
  /** Returns whether the token has a `writeOnly` entry at any depth. */
  holdsWriteOnly(token: Token): boolean;
  /** Returns the other families that have the same name as this family, and have variants. */
  twinsOf(family: Token): readonly Token[];
  /** Returns the tags of a choice's variants, as the same frozen array each time. */
  tagsOfChoice(choice: ChoiceDefinition): readonly string[];
  /**
   * Returns the index in `BuildScope.slots` at which to cache the instance for `owner`, which is a factory's
   * registration or a service's token. The same owner always gets the same index.
   */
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
  /** Returns whether plans that `planner` made are up to date: no registration has changed, and the scope is open. */
  isCurrent(planner: Planner): boolean;
  /**
   * This scope's cached factory and service instances, at the indexes from `Planner.slotFor`. A plan cannot hold the
   * instances itself, because several scopes share one plan. Emptied when the scope's planner changes.
   */
  readonly slots: unknown[];
  /** The record of what the scope has to dispose. */
  readonly ownership: Ownership;
  /** Returns a scope with the same registrations and settings, whose planner makes the plans of a dry run. */
  forDryRun(): BuildScope;
  /** Returns the instance of a factory class, creating it if necessary. Throws if the instance cannot be created. */
  factoryFor(token: Token, type: Class, options: object): Factory<unknown>;
  /** Returns this scope's instance of a service. The result can be `undefined` only if `optional` is true. */
  serviceFor(token: unknown, optional: boolean): unknown;
  /** Returns this scope's instances of every registration of a service. */
  allServicesFor(token: unknown): readonly unknown[];
  /** Returns whether a service is registered or injectable. */
  provides(token: unknown): boolean;
  /** Returns whether `serviceFor` has returned this value. */
  holdsService(value: unknown): boolean;
}
