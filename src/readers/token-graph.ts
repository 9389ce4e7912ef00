import { lazyOpener, type Resolved, type Resolver } from '../core/definition';
import type { Token } from '../core/types';
import { usesOf, type Use } from './uses';

/** One token of a registry: what it stands for, and all that it needs. */
export interface TokenNode extends Omit<Resolved, 'uses'> {
  readonly token: Token;
  readonly uses: readonly Use[];
}

/** The given tokens, then every token that those lead to. */
export function graphOf(roots: Iterable<Token>, resolver: Resolver): TokenNode[] {
  const tokens = new Set(roots);
  const open = lazyOpener();
  const nodes: TokenNode[] = [];
  // A Set's iterator also visits what is added on the way.
  for (const token of tokens) {
    const resolved = resolver.resolve(token);
    const declared = (resolved.uses ?? []).map((used) => ({ token: used }));
    const uses = [...declared, ...usesOf(resolved.definition, resolver, open)];
    nodes.push({ ...resolved, token, uses });
    for (const use of uses) tokens.add(use.token);
  }
  return nodes;
}
