import {
  createLazyResolver,
  schemaTokenOf,
  type Definition,
  type Resolved,
  type Resolver,
} from '../core/definition';
import type { Token } from '../core/types';
import { usesOf, type Use } from './uses';

/** A node in the graph of tokens: a token, its definition, and the tokens that it uses. */
export interface TokenNode extends Omit<Resolved, 'uses'> {
  readonly token: Token;
  readonly uses: readonly Use[];
}

/**
 * Returns a node for each root, followed by a node for every token that is reachable from the roots. `moreUses` adds
 * edges to tokens that a build does not run, such as the tokens of computed values.
 */
export function graphOf(
  roots: Iterable<Token>,
  resolver: Resolver,
  moreUses?: (definition: Definition, token: Token) => Use[],
): TokenNode[] {
  const tokens = new Set(roots);
  const resolveLazy = createLazyResolver();
  const nodes: TokenNode[] = [];
  // A Set's iterator also visits the items that the loop adds.
  for (const token of tokens) {
    const resolved = resolver.resolve(token);
    const declared = (resolved.uses ?? []).map((used) => ({ token: used }));
    const schema = schemaTokenOf(resolved);
    const uses = [
      ...(schema ? [{ token: schema, as: 'schema', sameInput: true, always: true }] : []),
      ...declared,
      ...usesOf(resolved.definition, resolver, resolveLazy),
      ...(moreUses?.(resolved.definition, token) ?? []),
    ];
    nodes.push({ ...resolved, token, uses });
    for (const use of uses) tokens.add(use.token);
  }
  return nodes;
}
