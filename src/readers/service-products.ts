// Finds the tokens whose products are services, or are derived from services alone.
import {
  createLazyResolver,
  tokenOfStep,
  type Definition,
  type LazyResolver,
  type Resolver,
} from '../core/definition';
import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import { ignoresInput } from './receivers';
import { usesOf } from './uses';

/** Returns whether the token's product is a service or a container of services. Only a `oneOf` gives `'sometimes'`. */
export function givesService(token: Token, resolver: Resolver): 'always' | 'sometimes' | 'never' {
  const tokens = new Set([token]);
  const open = createLazyResolver();
  let [services, others] = [0, 0];
  // A Set's iterator also visits the items that the loop adds.
  for (const each of tokens) {
    const { definition } = resolver.resolve(each);
    const producers = producersOf(definition, resolver, open);
    for (const producer of producers) tokens.add(producer);
    if (definition.kind === 'service') services++;
    else if (!producers.length) others++;
  }
  if (!services) return 'never';
  return others ? 'sometimes' : 'always';
}

/** Returns the inner tokens whose products a definition passes on. */
function producersOf(definition: Definition, resolver: Resolver, open: LazyResolver): Token[] {
  if (hasFact(definition, 'holdsInnerProduct')) return [definition.token];
  if (definition.kind === 'pipe')
    return definition.steps.slice(-1).flatMap((step) => tokenOfStep(step, resolver) ?? []);
  const passesOn = definition.kind === 'lazy' || (definition.kind === 'choice' && !definition.base);
  return passesOn ? usesOf(definition, resolver, open).map((use) => use.token) : [];
}

/** Returns whether a token gives a service whatever the input holds, so that `fromParts` can take it from the scope. */
export function isServiceOfScope(token: Token, resolver: Resolver): boolean {
  return ignoresInput(token, resolver) && givesService(token, resolver) === 'always';
}

/** Returns whether the token's product is made from services alone, so that it holds nothing of the input. */
export function isMadeOfServices(root: Token, resolver: Resolver): boolean {
  const known = new Map<Token, boolean>();
  const open = createLazyResolver();

  function visit(token: Token): boolean {
    if (!known.has(token)) {
      // A token that contains itself gets this answer from the inner visit.
      known.set(token, false);
      known.set(token, check(resolver.resolve(token).definition));
    }
    return known.get(token) ?? false;
  }

  function check(definition: Definition): boolean {
    if (definition.kind === 'service') return true;
    if (definition.kind === 'parts') return false;
    if (definition.kind === 'withId') return visit(definition.token);
    if (
      definition.kind === 'builder' &&
      definition.steps.some(({ token, at, opaque }) => !token && (at ?? opaque))
    )
      return false;
    const inner = usesOf(definition, resolver, open).map((use) => use.token);
    // After a step that gives a service, the later steps of a pipe no longer see the input.
    return definition.kind === 'pipe' ? inner.some(visit) : inner.length > 0 && inner.every(visit);
  }

  return visit(root);
}
