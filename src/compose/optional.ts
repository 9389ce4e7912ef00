import { sharedAround } from '../run/composite';
import { nameOf } from '../tokens/inspect';
import type { InputOf, Key, OutputOf, Token } from '../tokens/types';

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
