import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { isInWriteOnlyEntry } from '../engine/place';
import { misplacedWriteOnly } from '../errors/messages';

/**
 * Marks an entry that is read from the input and never sent back, such as a password. The property is not enumerable,
 * `toPlain` leaves it out, and no message of the library quotes its value. The same argument gives the same token.
 */
export function writeOnly<K extends Token>(token: K): Key<OutputOf<K>, InputOf<K>> {
  return wrapper(
    'writeOnly',
    token,
    (name) => name,
    // The other tokens refuse a write-only token when they are made. Only a build can see that it is the root.
    (inner) => (input, context) =>
      isInWriteOnlyEntry(context)
        ? inner.run(input, context)
        : context.fail('INVALID_TOKEN', misplacedWriteOnly()),
  );
}
