import { cached } from '../core/cached';
import { variantsOf, type ChoiceDefinition, type Resolver } from '../core/definition';
import type { Tag, Token } from '../core/types';

/**
 * Maps each variant of a `oneOf` or a class family to the JSON values of its tags. `toPlain` writes the first of them.
 * A build compares tags as strings, so the `oneOf` key `'1'` matches both the number and the string, and gives
 * `[1, '1']`.
 */
export function tagsByVariant(choice: ChoiceDefinition, resolver: Resolver): Map<Token, Tag[]> {
  const variants = new Map<Token, Tag[]>();
  for (const [text, token] of variantsOf(choice, resolver)) {
    const declared = [resolver.resolve(token).tag ?? []].flat().find((tag) => String(tag) === text);
    const value = [true, false, Number(text)].filter(
      (tag) => String(tag) === text && Number.isFinite(Number(tag)),
    );
    cached(variants, token, (): Tag[] => []).push(...(choice.base ? [declared ?? text] : [...value, text]));
  }
  return variants;
}
