import type { Definition } from '../core/definition';
import { NamedKey } from '../core/named-key';
import type { Token } from '../core/types';
import { graphOf, type TokenNode } from '../queries/token-graph';
import type { Use } from '../queries/uses';
import type { TablePlanner } from './planner';
import type { Table } from './table';

/** Returns the tokens that `validate` and `describe` start from: the registered tokens, and their families. */
export function rootsOf(table: Table, planner: TablePlanner): Token[] {
  const tokens = table.tokens();
  const owners = new Set(tokens.flatMap((token) => (token instanceof NamedKey ? token.owner : [])));
  return [...tokens, ...[...owners].filter((owner) => planner.resolve(owner).definition.kind === 'choice')];
}

/** Returns the graph of the tokens that a build of the roots may run. */
export function wiringGraphOf(
  roots: Iterable<Token>,
  planner: TablePlanner,
  moreUses?: (definition: Definition) => Use[],
): TokenNode[] {
  return graphOf(roots, planner, moreUses);
}
