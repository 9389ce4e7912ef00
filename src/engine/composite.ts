import { provenByToken } from '../core/casts';
import { KeyToken, type Wiring } from '../core/key-token';
import type { Key, Token } from '../core/types';
import { assertToken } from '../errors/registration-error';
import type { Rule } from './lazy-plan';
import type { Plan, Planner } from './plan';

/**
 * A key that brings its own factory.
 *
 * `prepare` is called on first use, and again after a registration. Its second argument is the token being
 * built: this key, or the one that it is registered for.
 */
export class Composite extends KeyToken {
  constructor(
    name: string,
    wiring: Wiring,
    readonly prepare: (planner: Planner, builtFor: Token) => Rule,
  ) {
    super(name, wiring);
  }
}

/** Makes a key of one other token, whose plan `rule` is given. */
export function around<T, I>(
  token: Token,
  name: string,
  rule: (inner: Plan) => Rule,
  wiring?: Wiring,
): Key<T, I> {
  const prepare = (planner: Planner): Rule => rule(planner.planFor(token));
  return provenByToken(new Composite(name, { uses: [{ token }], ...wiring }, prepare));
}

const made = new WeakMap<Token, Map<string, unknown>>();

/** Like `around`, but the same kind and token give the same key, so that it can be registered for. */
export function sharedAround<T, I>(
  kind: string,
  token: Token,
  name: () => string,
  rule: (inner: Plan) => Rule,
  wiring?: Wiring,
): Key<T, I> {
  assertToken(token, `Cannot make ${kind}`);
  let keys = made.get(token);
  if (!keys) made.set(token, (keys = new Map<string, unknown>()));
  if (!keys.has(kind)) keys.set(kind, around(token, name(), rule, wiring));
  return provenByToken(keys.get(kind));
}

/** The token that first gets the input of this one: itself, unless it only wraps another. */
export function unwrapped(token: Token, planner: Planner): Token {
  const seen = new Set<Token>();
  let inner = token;
  while (inner instanceof Composite && !planner.isRegistered(inner) && !seen.has(inner)) {
    seen.add(inner);
    inner = inner.wiring.passesTo ?? inner;
  }
  return inner;
}
