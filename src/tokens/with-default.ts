import { nameOf } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import { assertEntryToken, assertFunction } from '../errors/registration-error';
import { Fallback } from '../plans/fallback';
import { planInWrapper } from '../plans/misplaced';

/** Like `optional`, but calls `make`, each time anew, where that gives `undefined`. */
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

/** What the default adds to the token's own type, as `null` would. */
type Beside<Default, Product> = Default extends Product
  ? never
  : Writable<Default> extends Product
    ? never
    : Default;

/** `const` keeps a literal such as `'draft'` as it is, but also makes `[]` read-only. This undoes the latter. */
type Writable<T> = { -readonly [Name in keyof T]: Writable<T[Name]> };
