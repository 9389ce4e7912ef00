// Finds the tokens whose products (the values that they build) are injected services, or are derived only from
// services.
import { cachedWithCycles } from '../core/cached';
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

/**
 * Returns whether the token's product is a service or a container of services. `'sometimes'` means a `oneOf` in which
 * only some variants are services.
 */
export function givesService(token: Token, resolver: Resolver): 'always' | 'sometimes' | 'never' {
  const tokens = new Set([token]);
  const resolveLazy = createLazyResolver();
  let [services, others] = [0, 0];
  // A Set's iterator also visits the items that the loop adds.
  for (const each of tokens) {
    const { definition } = resolver.resolve(each);
    const producers = producersOf(definition, resolver, resolveLazy);
    for (const producer of producers) tokens.add(producer);
    if (definition.kind === 'service') services++;
    else if (!producers.length) others++;
  }
  if (!services) return 'never';
  return others ? 'sometimes' : 'always';
}

/** Returns the inner tokens whose products become the definition's product, either unchanged or inside a container. */
function producersOf(definition: Definition, resolver: Resolver, resolveLazy: LazyResolver): Token[] {
  if (hasFact(definition, 'holdsInnerProduct')) return [definition.token];
  if (definition.kind === 'pipe')
    return definition.steps.slice(-1).flatMap((step) => tokenOfStep(step, resolver) ?? []);
  const passesOn =
    definition.kind === 'lazy' ||
    definition.kind === 'instance' ||
    (definition.kind === 'choice' && !definition.base);
  return passesOn ? usesOf(definition, resolver, resolveLazy).map((use) => use.token) : [];
}

/** Returns whether the token's product is derived only from services, and so contains no data from the input. */
export function isMadeOfServices(root: Token, resolver: Resolver): boolean {
  const known = new Map<Token, boolean>();
  const resolveLazy = createLazyResolver();
  const visit = (token: Token): boolean =>
    cachedWithCycles(known, token, false, () => check(resolver.resolve(token).definition));

  function check(definition: Definition): boolean {
    if (definition.kind === 'service') return true;
    if (definition.kind === 'parts') return false;
    if (definition.kind === 'withId') return visit(definition.token);
    if (
      definition.kind === 'builder' &&
      definition.steps.some(({ token, at, opaque }) => !token && (at ?? opaque))
    )
      return false;
    const inner = usesOf(definition, resolver, resolveLazy).map((use) => use.token);
    // After a step that gives a service, the later steps of a pipe no longer see the input.
    return definition.kind === 'pipe' ? inner.some(visit) : inner.length > 0 && inner.every(visit);
  }

  return visit(root);
}
