// The schema of a `oneOf` or a family, on the sides where the JSON holds a tag.
import { familiesOf, type ChoiceDefinition } from '../../core/definition';
import { isClass } from '../../core/inspect';
import type { Path, Tag, Token } from '../../core/types';
import { receiversOf } from '../receivers';
import { tagsByVariant } from '../variant-tags';
import { atPath, unionOf } from './combine';
import { baseNameOf, type Describer } from './describer';
import { SharedFragment, type Fragment } from './fragment';
import { hash } from './names';
import { requiresTag } from './tags';

/** How one side adds the tag to a variant. */
export interface Tagging {
  /** Returns false for a variant that never occurs on this side. */
  occurs?(token: Token): boolean;
  /** Describes the variant with one of `tags` at the path. */
  variant(token: Token, at: Path, tags: readonly Tag[]): Fragment;
  /** Describes the fallback, which must not pass `tagged`: the schema of the data that has a variant's tag. */
  fallback(token: Token, at: Path, tagged: Fragment | undefined): Fragment;
}

export function describeChoice(choice: ChoiceDefinition, describer: Describer, tagging: Tagging): Fragment {
  const { by, fallback } = choice;
  const tagsOf = tagsByVariant(choice, describer.resolver);
  if (typeof by === 'function')
    return unionOf([...tagsOf.keys(), ...(fallback ? [fallback] : [])].map(describer.of));

  const occurring = [...tagsOf].filter(([token]) => tagging.occurs?.(token) ?? true);
  const members = occurring.map(([token, tags]): Fragment => {
    const name = variantNameOf(token, choice, by, tags, describer);
    const known = describer.variants.get(token) ?? new Map<string, Fragment>();
    const key = JSON.stringify([name, by, tags]);
    const make = (): Fragment =>
      requiresTag(describer.of(token), by, tags)
        ? describer.of(token)
        : new SharedFragment(() => tagging.variant(token, by, tags), name ? () => name : undefined);
    const member = known.get(key) ?? new SharedFragment(make);
    describer.variants.set(token, known.set(key, member));
    return member;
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
 * Returns the name of a variant with its tag: `Cat` in the class's own family, and `Cat_kind_cat` in any other
 * choice.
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
