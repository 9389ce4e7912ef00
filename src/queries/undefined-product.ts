import { createLazyResolver, tokenOfStep, type Definition, type Resolver } from '../core/definition';
import { isClass } from '../core/inspect';
import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import { mayReturnUndefined } from '../schemas/own-json-schema';
import { hasPlainType } from '../schemas/schema-type';
import { usesOf } from './uses';

/**
 * Returns whether a token may build `undefined`. A token whose product is unknown may.
 *
 * @param verdictOf Lets a caller that knows more about a definition decide whether that definition itself may give
 * `undefined`. It returns `undefined` to leave the decision to this function.
 */
export function mayBuildUndefined(
  start: Token,
  resolver: Resolver,
  verdictOf?: (definition: Definition) => boolean | undefined,
): boolean {
  const resolveLazy = createLazyResolver();
  const tokens = new Set<Token | undefined>([start]);
  // A Set's iterator also visits the items that are added during the loop.
  for (const token of tokens) {
    if (!token) return true;
    const { definition } = resolver.resolve(token);
    if (verdictOf?.(definition) ?? mayGiveUndefinedItself(token, definition)) return true;
    if (definition.kind === 'pipe')
      tokens.add(definition.steps.map((step) => tokenOfStep(step, resolver)).at(-1));
    else if (definition.kind === 'withId') tokens.add(definition.token);
    else if (
      definition.kind === 'choice' ||
      definition.kind === 'instance' ||
      hasFact(definition, 'returnsInnerProduct')
    )
      for (const use of usesOf(definition, resolver, resolveLazy)) tokens.add(use.token);
  }
  return false;
}

/** Returns whether the token itself may produce `undefined`, as `optional` does. Inner tokens are not considered. */
function mayGiveUndefinedItself(token: Token, definition: Definition): boolean {
  switch (definition.kind) {
    case 'optional':
    case 'service':
    case 'default':
      return true;
    case 'schema':
      return mayReturnUndefined(definition.schema) || !hasPlainType(definition.schema);
    default:
      // User code may return `undefined`, unless the token is a class: a build refuses that product.
      return !isClass(token) && hasFact(definition, 'hasUnknownProduct');
  }
}
