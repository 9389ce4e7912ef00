import { variantsOf, type ChoiceDefinition, type Resolver } from '../core/definition';
import type { Tag, Token } from '../core/types';

/**
 * Returns each variant of a choice with its tags as JSON values, starting with the tag to write. Tags match by their
 * text, and the keys of a `oneOf` are always text, so the key `1` stands for the number 1 as well.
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
