// Which token an input reaches first, and so what an absent field means.
import { lazyOpener, type Definition, type Resolver } from '../core/definition';
import type { Token } from '../core/types';

/** The token that a definition hands its input to first, absent or not. */
function receiverOf(
  definition: Definition,
  resolver: Resolver,
  open: ReturnType<typeof lazyOpener>,
): Token | undefined {
  switch (definition.kind) {
    case 'nullable':
    case 'withId':
      return definition.token;
    case 'lazy':
      return open(definition);
    case 'pipe':
      return definition.steps[0]?.token;
    case 'alias':
    case 'attempt':
    case 'optional':
    case 'default':
    case 'missing':
    case 'factory':
    case 'scalar':
    case 'schema':
    case 'service':
    case 'ref':
    case 'list':
    case 'record':
    case 'field':
    case 'inherited':
    case 'construct':
    case 'builder':
    case 'choice':
      return undefined;
  }
}

/** The token that first gets the input of this one: itself, unless it only wraps another. */
export function unwrapped(token: Token, resolver: Resolver): Token {
  const chain = new Set([token]);
  const open = lazyOpener();
  for (const each of chain) {
    const { definition, registered } = resolver.resolve(each);
    chain.add((registered ? undefined : receiverOf(definition, resolver, open)) ?? each);
  }
  return [...chain].at(-1) ?? token;
}
