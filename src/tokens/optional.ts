import { nameOf } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { sharedAround } from '../engine/composite';

/** A token that gives `undefined` for `null` or `undefined`, and builds `token` from anything else. */
export function optional<K extends Token>(
  token: K,
): Key<OutputOf<K> | undefined, InputOf<K> | null | undefined> {
  return sharedAround(
    'an optional',
    token,
    () => `${nameOf(token)} | undefined`,
    (inner) => (input, context) =>
      input === undefined || input === null ? undefined : inner.run(input, context),
  );
}
