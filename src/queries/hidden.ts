// Decides which entries are hidden, which means not enumerable. Services and write-only entries are hidden, so that
// `JSON.stringify` and logs leave them out.
import type { Entry, Resolver } from '../core/definition';
import { isWriteOnly, ownDefinitionOf } from '../core/key-token';
import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import { ignoresInput, receiversOf } from './receivers';
import { givesService } from './service-products';

/**
 * A resolver that ignores all registrations, and knows only the definition that each token was created with. It is for
 * code that has no registry, such as a model's constructor.
 */
const NO_REGISTRY: Resolver = {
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

/**
 * Returns whether a token always gives an injected service, whatever its input is. `fromParts` injects such an entry,
 * instead of taking its value from the caller.
 */
export function isInjected(token: Token, resolver: Resolver): boolean {
  return resolversThatInject(token, resolver).length > 0;
}

/**
 * Returns whether `toPlain` skips an entry. A service inside `optional`, `nullable` or `withDefault` is not skipped,
 * because there the input decides whether the entry gets the service.
 */
export function isLeftOut({ given, isWriteOnly }: Entry, resolver: Resolver): boolean {
  return (
    isWriteOnly ||
    resolversThatInject(given, resolver).some(
      (each) => !receiversOf(given, each).some(({ definition }) => hasFact(definition, 'goesInsideField')),
    )
  );
}

/** Also asks `NO_REGISTRY`, because to `resolver` a `service(…)` token that a test has mocked is an ordinary factory. */
function resolversThatInject(token: Token, resolver: Resolver): Resolver[] {
  return [NO_REGISTRY, resolver].filter(
    (each) => ignoresInput(token, each) && givesService(token, each) === 'always',
  );
}
