import {
  createLazyResolver,
  tokenOfStep,
  type Definition,
  type LazyResolver,
  type Resolver,
} from '../core/definition';
import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import { usesOf } from './uses';

/** Returns the token, and each token at any depth whose product it may return unchanged, such as a family's variants. */
export function suppliersOf(root: Token, resolver: Resolver): Set<Token> {
  const tokens = new Set([root]);
  const resolveLazy = createLazyResolver();
  // A Set's iterator also visits the items that the loop adds.
  for (const token of tokens)
    for (const inner of passedOnBy(resolver.resolve(token).definition, resolver, resolveLazy))
      tokens.add(inner);
  return tokens;
}

/** Returns the inner tokens whose product a definition returns unchanged: `X` for `optional(X)`, or a pipe's last step. */
function passedOnBy(definition: Definition, resolver: Resolver, resolveLazy: LazyResolver): Token[] {
  if (definition.kind === 'pipe')
    return definition.steps.slice(-1).flatMap((step) => tokenOfStep(step, resolver) ?? []);
  if (definition.kind === 'withId') return [definition.token];
  const passesOn = definition.kind === 'choice' || hasFact(definition, 'returnsInnerProduct');
  return passesOn ? usesOf(definition, resolver, resolveLazy).map((use) => use.token) : [];
}
