import { nameOf } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import { assertEntryToken, assertFunction } from '../errors/registration-error';
import { Fallback } from '../plans/fallback';
import { planInWrapper } from '../plans/misplaced';

/**
 * Returns a token that calls `make` for a `null` or `undefined` input, and builds `token` from any other input. The
 * default is created again each time. If `token` accepts `null`, as `nullable` does, then `null` is passed to `token`
 * instead.
 */
export function withDefault<K extends Token, const D>(
  token: K,
  make: () => D,
): Key<OutputOf<K> | Beside<Awaited<D>, OutputOf<K>>, InputOf<K> | null | undefined> {
  assertEntryToken(token, 'Cannot make a withDefault');
  const name = nameOf(token);
  assertFunction(make, `Cannot set the default of ${name}`, 'a function that makes the value');
  const fallback = callback(`the default of ${name}`, () => make());
  return new Composite(
    name,
    { kind: 'default', token, make },
    (planner, builtFor) =>
      new Fallback(planInWrapper('withDefault', token, builtFor, planner), token, planner, fallback),
  );
}

/** The members of the default's type that the token's product type does not already include, such as `null`. */
type Beside<Default, Product> = Default extends Product
  ? never
  : Writable<Default> extends Product
    ? never
    : Default;

/**
 * Removes `readonly`. A `const` type parameter preserves a literal such as `'draft'`, but also makes `[]` read-only.
 */
type Writable<T> = { -readonly [Name in keyof T]: Writable<T[Name]> };
