// Decides which entries are hidden, which means not enumerable. Services and write-only entries are hidden, so that
// `JSON.stringify` and logs leave them out.
import type { Resolver } from '../core/definition';
import { isWriteOnly, ownDefinitionOf } from '../core/key-token';
import type { Token } from '../core/types';
import { givesService } from './service-products';

/**
 * A resolver that ignores all registrations, and knows only the definition that each token was created with. It is for
 * code that has no registry, such as a model's constructor.
 */
export const NO_REGISTRY: Resolver = {
  resolve: (token) => ({ definition: ownDefinitionOf(token) ?? { kind: 'missing' }, registered: false }),
  variantsFor: () => [],
  variantsOf: () => [],
};

/**
 * Returns whether an entry with this token is hidden. `'sometimes'` means a `oneOf` in which only some variants are
 * services.
 */
export function whenHidden(token: Token, resolver = NO_REGISTRY): 'always' | 'sometimes' | 'never' {
  return isWriteOnly(token) || givesService(token, NO_REGISTRY) === 'always'
    ? 'always'
    : givesService(token, resolver);
}
