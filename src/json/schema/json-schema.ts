import type { Token } from '../../core/types';
import type { BuildScope } from '../../engine/plan';
import { quote } from '../../errors/text';
import { createDescriber, type Side } from './describer';
import { DIALECTS, isDialect } from './dialects';
import { documentOf } from './document';

/**
 * The scope in which tokens are looked up. Scopes with the same `root` registry use one set of names for `$defs`, so a
 * name stands for the same schema in all their documents.
 */
export type DescribedScope = BuildScope & { readonly root: object };

/** Returns the JSON Schema document of a token's input, output or response, as selected by `side`. */
export function jsonSchemaOf(
  token: Token,
  side: Side,
  target: unknown,
  scope: DescribedScope,
): Record<string, unknown> {
  if (!isDialect(target))
    throw new TypeError(
      `The target must be one of ${Object.keys(DIALECTS).join(', ')}, but it is ${quote(target)}`,
    );
  const describer = createDescriber(side, target, scope.planner);
  const root = side.describeRoot?.(token, describer) ?? describer.of(token);
  return documentOf(root, target, scope.maxDepth, scope.root);
}
