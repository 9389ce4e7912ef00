import { nameOf } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import type { Run } from '../engine/plan';
import { assertFunction, assertToken } from '../errors/registration-error';

/** A token that calls `make` for `null` or `undefined`, each time anew, and builds `token` from anything else. */
export function withDefault<K extends Token, const D>(
  token: K,
  make: () => D,
): Key<OutputOf<K> | Beside<Awaited<D>, OutputOf<K>>, InputOf<K> | null | undefined> {
  assertToken(token, 'Cannot make a withDefault');
  const name = nameOf(token);
  assertFunction(make, `Cannot set the default of ${name}`, 'a function that makes the value');
  const fallback = callback(`the default of ${name}`, () => make());
  return new Composite(name, { kind: 'default', token, make }, (planner): Run => {
    const inner = planner.planFor(token);
    return (input, context) =>
      input === undefined || input === null ? fallback(input, context) : inner.run(input, context);
  });
}

/** What the default adds to the token's own type, as `null` would. */
type Beside<Default, Product> = Default extends Product
  ? never
  : Writable<Default> extends Product
    ? never
    : Default;

/** `const` keeps a literal such as `'draft'` as it is, but also makes `[]` read-only. This undoes the latter. */
type Writable<T> = { -readonly [Name in keyof T]: Writable<T[Name]> };
