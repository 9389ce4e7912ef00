// Finds the variants of any token: the factories that are named after it, its tagged subclasses, and the variants of
// the choice that builds the token.
import { variantsFor, variantsOf, type Resolver } from '../core/definition';
import type { Token } from '../core/types';

/** Returns the token's variants that have this tag. More than one result means a duplicate tag. */
export function variantsWithTag(token: Token, tag: string, resolver: Resolver): readonly Token[] {
  const registered = resolver.variantsFor(token, tag);
  if (registered.length) return registered;
  const { definition } = resolver.resolve(token);
  return definition.kind === 'choice' ? variantsFor(definition, tag, resolver) : [];
}

/** Returns the tags of the token's variants, in the order of registration. */
export function tagsOfVariants(token: Token, resolver: Resolver): string[] {
  const { definition } = resolver.resolve(token);
  const chosen = definition.kind === 'choice' ? variantsOf(definition, resolver) : [];
  return [...new Set([...chosen, ...resolver.variantsOf(token)].map(([tag]) => tag))];
}
