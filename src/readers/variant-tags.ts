import { variantsOf, type ChoiceDefinition, type Resolver } from '../core/definition';
import type { Tag, Token } from '../core/types';

/**
 * Maps each variant of a choice to its tags as JSON values. The first tag is the tag to serialize. The keys of a
 * `oneOf` are always strings, and tags are compared as strings, so the key `'1'` also stands for the number 1.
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
