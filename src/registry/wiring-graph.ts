// The graph of tokens that `validate`, `describe` and the search for loops read. Unlike the graph that other queries
// read, it includes the wrappers.
import type { Definition, Resolver } from '../core/definition';
import { NamedKey } from '../core/named-key';
import type { Token } from '../core/types';
import { graphOf, type TokenNode } from '../queries/token-graph';
import type { Use } from '../queries/uses';
import type { TablePlanner } from './planner';
import { InnerKey } from './wrapping';

/** Returns the tokens that `validate` and `describe` start from: the registered and wrapped tokens, and their families. */
export function rootsOf(planner: TablePlanner): Token[] {
  const tokens = [...planner.table.tokens(), ...planner.table.wrapped()];
  const owners = new Set(tokens.flatMap((token) => (token instanceof NamedKey ? token.owner : [])));
  return [...tokens, ...[...owners].filter((owner) => planner.resolve(owner).definition.kind === 'choice')];
}

/** Returns the graph of the tokens that a build of the roots may run. */
export function wiringGraphOf(
  roots: Iterable<Token>,
  planner: TablePlanner,
  moreUses: (definition: Definition) => Use[] = () => [],
): TokenNode[] {
  const resolver: Resolver = {
    // An `inner` key is defined as an alias of the wrapped token, which would make every wrapper look like a loop.
    resolve: (token) =>
      token instanceof InnerKey
        ? { definition: { kind: 'factory' }, registered: false }
        : planner.resolve(token),
    variantsFor: (base, tag) => planner.variantsFor(base, tag),
    variantsOf: (base) => planner.variantsOf(base),
  };
  return graphOf(roots, resolver, (definition, token) => [
    ...moreUses(definition),
    ...planner.table
      .wrappingsOf(token)
      .map(({ source }) => ({ token: source, as: 'wrapper', sameInput: true, isWrapper: true })),
  ]);
}
