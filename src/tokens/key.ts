import type { FactoryFunction } from './factory';
import { planOf, type Planner, type Use } from './plan';
import type { Class, Key } from './types';

/** Every key at run time. Lists, optionals, variants and builders are keys with a plan of their own. */
export class KeyToken<T = unknown, I = unknown> implements Key<T, I> {
  declare readonly '~key': (input: I) => T;

  constructor(
    readonly name: string,
    readonly planner?: Planner,
    readonly uses: readonly Use[] = [],
    /** The base class, if this key is a `subtypeOf`. */
    readonly base?: Class,
  ) {}
}

/**
 * Makes a token for what has no class of its own: an interface, a list, a second way to build a class.
 * Given a function, the key brings its own factory, which a registration outranks.
 */
export function key<T, I = unknown>(name: string, build?: FactoryFunction<T, I>): Key<T, I> {
  return new KeyToken(name, build && (() => planOf(`the factory of ${name}`, build)));
}
