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
): Key<OutputOf<K> | Beside<Awaited<D>, OutputOf<K>>, InputOf<K> | null | undefined>;
/** Returns a token whose default is a string, a number or a boolean. JSON Schema documents the value as `default`. */
export function withDefault<K extends Token, const D>(
  token: K,
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- with a union, `D` may be inferred as the function
  value: D & (string | number | boolean),
): Key<OutputOf<K> | Beside<Awaited<D>, OutputOf<K>>, InputOf<K> | null | undefined>;
export function withDefault(token: Token, value: unknown): Key {
  assertEntryToken(token, 'Cannot make a withDefault');
  const name = nameOf(token);
  // An object is no constant, because every build would share it.
  const constant = ['string', 'number', 'boolean'].includes(typeof value) ? value : undefined;
  const make = (constant === undefined ? value : () => constant) as () => unknown;
  assertFunction(
    make,
    `Cannot set the default of ${name}`,
    'a string, a number, a boolean or a function that makes the value',
  );
  const fallback = callback(`the default of ${name}`, () => make());
  return new Composite(
    name,
    { kind: 'default', token, make, constant },
    (planner, builtFor) =>
      new Fallback(planInWrapper('withDefault', token, builtFor, planner), token, planner, fallback),
  );
}

/**
 * The types that the default value adds to the token's product type. For `withDefault(String, () => null)` that is
 * `null`. For `withDefault(String, () => 'none')` it is `never`, because `string` already includes `'none'`.
 */
type Beside<Default, Product> = Default extends Product
  ? never
  : Writable<Default> extends Product
    ? never
    : Default;

/**
 * Removes `readonly` at every depth. `withDefault` infers its default with a `const` type parameter, to keep a literal
 * type such as `'draft'`. That also infers `[]` as `readonly []`, which would not match a list's array type.
 */
type Writable<T> = { -readonly [Name in keyof T]: Writable<T[Name]> };
