import { variantsOf, type ChoiceDefinition, type Resolver } from '../core/definition';
import type { Tag, Token } from '../core/types';

/**
 * Each variant of a choice with its tags as JSON has them, the one to write first. Tags match by their text, and
 * the keys of a `oneOf` are always text. So its key `1` stands for the number as well.
 */
export function tagsByVariant(choice: ChoiceDefinition, resolver: Resolver): Map<Token, Tag[]> {
  const variants = new Map<Token, Tag[]>();
  for (const [text, token] of variantsOf(choice, resolver)) {
    const declared = [resolver.resolve(token).tag ?? []].flat().find((tag) => String(tag) === text);
    const value = [true, false, Number(text)].filter(
      (tag) => String(tag) === text && Number.isFinite(Number(tag)),
    );
    const tags = variants.get(token) ?? [];
    tags.push(...(choice.base ? [declared ?? text] : [...value, text]));
    variants.set(token, tags);
  }
  return variants;
}
