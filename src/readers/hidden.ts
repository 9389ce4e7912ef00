// Decides which entries are hidden. Services and write-only entries are not enumerable, so that `JSON.stringify` and logs leave them out.
import type { Resolver } from '../core/definition';
import { isWriteOnly, ownDefinitionOf } from '../core/key-token';
import type { Token } from '../core/types';
import { givesService } from './service-products';

/** A constructor has no registry, and so sees only the tokens' own definitions. */
export const NO_REGISTRY: Resolver = {
  resolve: (token) => ({ definition: ownDefinitionOf(token) ?? { kind: 'missing' }, registered: false }),
  variantsFor: () => [],
  variantsOf: () => [],
};

/** Returns whether an entry with this token is hidden. Only a `oneOf` with a service among its variants gives `'sometimes'`. */
export function whenHidden(token: Token, resolver = NO_REGISTRY): 'always' | 'sometimes' | 'never' {
  return isWriteOnly(token) || givesService(token, NO_REGISTRY) === 'always'
    ? 'always'
    : givesService(token, resolver);
}
