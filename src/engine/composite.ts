import type { Definition } from '../core/definition';
import { nameOf } from '../core/inspect';
import { KeyToken } from '../core/key-token';
import { hasFact } from '../core/kinds';
import type { Key, Token } from '../core/types';
import { castToTokenType } from '../core/values';
import { assertEntryToken, assertToken } from '../errors/registration-error';
import type { Plan, Planner, Run } from './plan';

/**
 * The token that a function such as `listOf` or `withId` returns. It carries its own definition and build logic, so it
 * needs no registration.
 *
 * `prepare` creates that build logic. It is called on first use, and again after the registrations change. `builtFor`
 * is the token that the caller asked for. That is usually this key, but if `User` is registered to be built by this
 * key, it is `User`.
 */
export class Composite<T = unknown, I = unknown> extends KeyToken<T, I> {
  constructor(
    name: string,
    definition: Definition,
    readonly prepare: (planner: Planner, builtFor: Token) => Run | Plan,
  ) {
    super(name, definition);
  }
}

const made = new WeakMap<Token, Map<string, Key>>();

/**
 * Returns a key that wraps another token. The same kind and token always return the same key, so that users can
 * register a factory for a token such as `listOf(User)`.
 */
export function wrapper<T, I>(
  kind: 'list' | 'record' | 'optional' | 'nullable' | 'attempt' | 'text' | 'writeOnly',
  token: Token,
  name: (inner: string) => string,
  prepare: (inner: Plan, planner: Planner, builtFor: Token) => Run | Plan,
): Key<T, I> {
  const what = { list: 'listOf', record: 'recordOf', text: 'fromText' }[kind as string] ?? kind;
  const place = `Cannot make ${/^[ao]/.test(what) ? 'an' : 'a'} ${what}`;
  if (hasFact({ kind, token }, 'mayHoldWriteOnly')) assertEntryToken(token, place);
  else assertToken(token, place, what);
  const keys = made.get(token) ?? new Map<string, Key>();
  const key =
    keys.get(kind) ??
    new Composite(name(nameOf(token)), { kind, token }, (planner, builtFor) =>
      prepare(planner.planFor(token), planner, builtFor),
    );
  made.set(token, keys.set(kind, key));
  return castToTokenType(key);
}
