// Detects loops. A loop is a cycle of tokens that never moves deeper into the input, and so would recurse forever.
import { nameOf } from '../core/inspect';
import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import type { Issue } from '../errors/build-error';
import { loopIssue } from '../errors/issues';
import { printable } from '../errors/text';
import type { TokenNode } from './token-graph';
import type { Use } from './uses';

/** Yields an issue for each loop among these tokens. */
export function* loopIssues(nodes: readonly TokenNode[]): Iterable<Issue> {
  const byToken = new Map(nodes.map((node) => [node.token, node]));
  const reported = new Set<TokenNode>();
  for (const node of nodes) {
    // A cycle needs some token to refer to a token that was created later. Only a registration, a wrapper, a `lazy`
    // or a family can do that, so it is enough to start the search from those.
    const mayClose =
      node.registered ||
      node.uses.some(({ isWrapper }) => isWrapper) ||
      hasFact(node.definition, 'mayFormLoop');
    if (reported.has(node) || !mayClose) continue;
    // Look for a cycle in which every token passes on the same input, or else one in which every token is always built.
    // The first search passes through no choice (a `oneOf` or a class family) other than `node`. Two choices may list
    // each other as variants under different tags, and then no single input goes round the cycle.
    const loop =
      shortestCycle(
        node,
        byToken,
        (use, from) =>
          !!use.sameInput &&
          (!from.schema || use.token === from.schema || !!use.isWrapper) &&
          (from === node || from.definition.kind !== 'choice'),
      ) ?? shortestCycle(node, byToken, (use) => !!use.always);
    if (!loop) continue;
    for (const member of loop) reported.add(member);
    yield issueOf(loop);
  }
}

/** Returns the shortest cycle from a token back to itself, using only the uses that `follows` accepts. */
function shortestCycle(
  start: TokenNode,
  byToken: ReadonlyMap<Token, TokenNode>,
  follows: (use: Use, from: TokenNode) => boolean,
): TokenNode[] | undefined {
  const reachedFrom = new Map<TokenNode, TokenNode | undefined>([[start, undefined]]);
  for (const node of reachedFrom.keys()) {
    for (const use of node.uses) {
      const next = follows(use, node) ? byToken.get(use.token) : undefined;
      if (next === start) {
        const cycle = [];
        for (let step: TokenNode | undefined = node; step; step = reachedFrom.get(step)) cycle.push(step);
        return cycle.reverse();
      }
      if (next && !reachedFrom.has(next)) reachedFrom.set(next, node);
    }
  }
  return undefined;
}

function issueOf(loop: readonly TokenNode[]): Issue {
  const names = [...loop, ...loop.slice(0, 1)].map(({ token }) => nameOf(token));
  return loopIssue(
    `the tokens form a loop that no input can end: ${printable(names.join(' → '))}. A registration also holds inside its own source, so give the new token a key of its own, or build the argument inner of registry.wrap()`,
  );
}
