// Describes a `oneOf` or a class family (a base class whose subclass is chosen by a tag). It is used for the input and
// the response, because in those the JSON includes the tag.
import { cached } from '../../core/cached';
import { familiesOf, tagPathOf, type ChoiceDefinition } from '../../core/definition';
import { isClass } from '../../core/inspect';
import type { Path, Tag, Token } from '../../core/types';
import { receiversOf } from '../../queries/receivers';
import { tagsByVariant } from '../variant-tags';
import { atPath, unionOf } from './combine';
import { baseNameOf, type Describer } from './describer';
import { SharedFragment, type Fragment } from './fragment';
import { hash } from './names';
import { requiresTag } from './tags';

/** The steps of describing a choice that differ between the input schema and the response schema. */
export interface Tagging {
  /** Returns false to omit a variant from the schema, such as a variant that `toPlain` can never write. */
  occurs?(token: Token): boolean;
  /** Describes the variant with one of `tags` at the path. */
  variant(token: Token, at: Path, tags: readonly Tag[]): Fragment;
  /**
   * Describes the fallback, which is built for an unknown tag. `tagged` matches any data with a known tag, so the
   * result must exclude what `tagged` matches.
   */
  fallback(token: Token, at: Path, tagged: Fragment | undefined): Fragment;
}

export function describeChoice(choice: ChoiceDefinition, describer: Describer, tagging: Tagging): Fragment {
  const { fallback } = choice;
  const by = tagPathOf(choice);
  const tagsOf = tagsByVariant(choice, describer.resolver);
  if (!by) return unionOf([...tagsOf.keys(), ...(fallback ? [fallback] : [])].map(describer.of));

  const occurring = [...tagsOf].filter(([token]) => tagging.occurs?.(token) ?? true);
  const members = occurring.map(([token, tags]): Fragment => {
    const name = variantNameOf(token, choice, by, tags, describer);
    const known = cached(describer.variants, token, () => new Map<string, Fragment>());
    const key = JSON.stringify([name, by, tags]);
    const make = (): Fragment =>
      requiresTag(describer.of(token), by, tags)
        ? describer.of(token)
        : new SharedFragment(() => tagging.variant(token, by, tags), name ? () => name : undefined);
    return cached(known, key, () => new SharedFragment(make));
  });
  if (fallback) {
    const tags = [...tagsOf.values()].flat();
    const tagged = tags.length ? atPath(by, { enum: tags }, true) : undefined;
    members.push(new SharedFragment(() => tagging.fallback(fallback, by, tagged)));
  }
  const keyword = describer.dialect === 'openapi-3.0' ? 'oneOf' : 'anyOf';
  return members.length
    ? { type: typeof by[0] === 'number' ? 'array' : 'object', [keyword]: members }
    : { not: {} };
}

/**
 * Returns the name in `$defs` of a variant's schema that includes the tag. It is the plain name, such as `Cat`, if the
 * choice is the class's own base class. In any other choice the tag's field and value are appended: `Cat_kind_cat`.
 */
function variantNameOf(
  token: Token,
  { base }: ChoiceDefinition,
  at: Path,
  tags: readonly Tag[],
  { resolver, side }: Describer,
): string | undefined {
  const name = receiversOf(token, resolver)
    .map((receiver) => baseNameOf(receiver.token, resolver))
    .find(Boolean);
  if (!name) return undefined;
  const [family] = base && isClass(token) ? familiesOf(token, resolver) : [];
  if (family && family.base === base && JSON.stringify(family.by) === JSON.stringify(at))
    return name + side.suffix;
  const label = [...at, ...new Set(tags.map(String))].join('_');
  return `${name}${side.suffix}_${/^[\w.-]{1,48}$/.test(label) ? label : hash(label).slice(0, 7)}`;
}
