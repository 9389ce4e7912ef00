import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';

/** A token that gives `undefined` for `null` or `undefined`, and builds `token` from anything else. */
export function optional<K extends Token>(
  token: K,
): Key<OutputOf<K> | undefined, InputOf<K> | null | undefined> {
  return wrapper(
    'optional',
    token,
    (name) => `${name} | undefined`,
    (inner) => (input, context) =>
      input === undefined || input === null ? undefined : inner.run(input, context),
  );
}
