import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { isInWriteOnlyEntry } from '../engine/place';
import { misplacedWriteOnly } from '../errors/messages';

/**
 * Marks an entry that is read from the input but never sent back, such as a password. The property is not enumerable,
 * `toPlain` leaves it out, and the library's messages never quote its value. Calls with the same argument return the
 * same token.
 *
 * Put it around a whole entry, inside or outside the entry's `field`, `optional` or `withDefault`. Anywhere else, such
 * as on a list's item, it is refused.
 */
export function writeOnly<K extends Token>(token: K): Key<OutputOf<K>, InputOf<K>> {
  return wrapper(
    'writeOnly',
    token,
    (name) => name,
    // `writeOnly` is valid only in an entry of a model or an `objectOf`. A misuse such as `listOf(writeOnly(X))` is
    // refused when the outer token is created. `build(writeOnly(X), input)` has no outer token, so it is refused here.
    (inner) => (input, context) =>
      isInWriteOnlyEntry(context)
        ? inner.run(input, context)
        : context.fail('INVALID_TOKEN', misplacedWriteOnly()),
  );
}
