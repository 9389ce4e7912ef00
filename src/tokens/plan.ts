import { isThenable } from './casts';
import type { BuildContext } from './factory';
import type { At, Class, Token } from './types';

/** A factory that is ready to call. Every kind of token and of source comes down to one. */
export interface Plan {
  /** Whom a message blames when the factory throws. */
  readonly label: string;
  /** That of the token, if it is a class. Its factory must then return something. */
  readonly prototype: object | undefined;
  readonly factory: { build(input: unknown, runner: Runner): unknown };
}

/** A token that a plan builds again and again. It remembers the token's plan, which saves the look-up. */
export class Link {
  plan: Plan | undefined;
  /** The cache that the plan came from. It holds as long as the scope still has that cache. */
  cache: object | undefined;

  constructor(readonly token: unknown) {}
}

/** Makes the plan of a key for one scope. It is made anew whenever that scope's registrations change. */
export type Planner = (scope: {
  readonly maxItems: number;
  variantsOf(base: Class): ReadonlyMap<string, readonly Class[]>;
}) => Plan;

/** Makes one of the parts that are gathered. It is no closure, so a build need not allocate one. */
export type MakePart<P, S> = (runner: Runner, part: P, shared: S, index: number) => unknown;

/**
 * A running build, as lists, variants and builders see it. They are written once against this interface:
 * a sync runner returns values, an async one may return promises, and `andThen` carries on from either.
 * Its methods throw a `Fault` whose paths start with `at`.
 */
export interface Runner extends BuildContext {
  /** Builds a part, one level deeper. */
  nest(link: Link, input: unknown, at?: At): unknown;
  /** Builds another token in place of the present one. */
  run(link: Link, input: unknown): unknown;
  /** Calls a plan that belongs to no token. */
  call(plan: Plan, input: unknown, at?: At): unknown;
  /** Makes every part, in order, and reports the issues of all. `limited` applies `concurrency`. */
  gather<P, S>(
    parts: readonly P[],
    make: MakePart<P, S>,
    shared: S,
    limited: boolean,
  ): unknown[] | Promise<unknown[]>;
}

/** A token that another needs, for `validate` and `describe`. */
export interface Use {
  readonly token: Token;
  /** The part name or the tag. */
  readonly as?: string;
}

export function planOf(label: string, build: Plan['factory']['build']): Plan {
  return { label, prototype: undefined, factory: { build } };
}

export function andThen<T>(value: T | PromiseLike<T>, next: (value: T) => unknown): unknown {
  return isThenable(value) ? value.then(next) : next(value);
}
