import { sharedAround } from '../run/composite';
import { nameOf } from '../tokens/inspect';
import type { InputOf, Key, OutputOf, Token } from '../tokens/types';

/** A token that gives `null` for `null`, and builds `token` from anything else. */
export function nullable<K extends Token>(token: K): Key<OutputOf<K> | null, InputOf<K> | null> {
  return sharedAround(
    'a nullable',
    token,
    () => `${nameOf(token)} | null`,
    (inner) => (input, context) => (input === null ? null : inner.run(input, context)),
    { passesTo: token },
  );
}
