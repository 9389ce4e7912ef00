import { createLazyResolver, type Definition, type Resolved, type Resolver } from '../core/definition';
import type { Token } from '../core/types';
import { usesOf, type Use } from './uses';

/** One token of a registry: what it stands for, and all that it needs. */
export interface TokenNode extends Omit<Resolved, 'uses'> {
  readonly token: Token;
  readonly uses: readonly Use[];
}

/** Returns the given tokens, then every token that they lead to. `moreUses` adds tokens that no build runs. */
export function graphOf(
  roots: Iterable<Token>,
  resolver: Resolver,
  moreUses?: (definition: Definition) => Use[],
): TokenNode[] {
  const tokens = new Set(roots);
  const open = createLazyResolver();
  const nodes: TokenNode[] = [];
  // A Set's iterator also visits what is added on the way.
  for (const token of tokens) {
    const resolved = resolver.resolve(token);
    const declared = (resolved.uses ?? []).map((used) => ({ token: used }));
    const uses = [
      ...declared,
      ...usesOf(resolved.definition, resolver, open),
      ...(moreUses?.(resolved.definition) ?? []),
    ];
    nodes.push({ ...resolved, token, uses });
    for (const use of uses) tokens.add(use.token);
  }
  return nodes;
}
