// What a fragment says about the field that holds a variant's tag.
import type { Path, Tag } from '../../core/types';
import {
  constantsIn,
  keywordsOf,
  listIn,
  MAX_UNION_DEPTH,
  membersIn,
  propertiesIn,
  type Fragment,
  type Keywords,
} from './fragment';

/** Returns the schema of a value that is one of the tags. */
export function tagSchema(tags: readonly Tag[]): Fragment {
  const types = [...new Set(tags.map((tag) => typeof tag))];
  return {
    ...(types.length === 1 && { type: types[0] }),
    ...(tags.length === 1 ? { const: tags[0] } : { enum: tags }),
  };
}

/**
 * Returns the possible schemas of the value at the path, looking into each member of a union. The list includes
 * `undefined` if the value may be absent.
 */
export function schemasAt(
  fragment: Fragment,
  path: Path,
  unionsLeft = MAX_UNION_DEPTH,
): (Keywords | undefined)[] {
  const keywords = keywordsOf(fragment) ?? {};
  const members = unionsLeft ? membersIn(keywords) : [];
  if (members.length) return members.flatMap((member) => schemasAt(member, path, unionsLeft - 1));
  const [step, ...rest] = path;
  if (step === undefined) return [keywords];
  const [inner, isRequired, isClosed] =
    typeof step === 'string'
      ? [
          propertiesIn(keywords).get(step),
          keywords.type === 'object' && listIn<string>(keywords, 'required').includes(step),
          keywords.additionalProperties === false,
        ]
      : [
          listIn(keywords, 'prefixItems')[step],
          keywords.type === 'array' && Number(keywords.minItems) > step,
          Number(keywords.maxItems) <= step,
        ];
  if (!inner && isClosed) return [undefined];
  return [...schemasAt(inner ?? {}, rest, unionsLeft), ...(isRequired ? [] : [undefined])];
}

/** Returns whether every value that passes the fragment has one of the tags at the path. */
export function requiresTag(fragment: Fragment, path: Path, tags: readonly unknown[]): boolean {
  return schemasAt(fragment, path).every(
    (keywords) => keywords && constantsIn(keywords)?.every((constant) => tags.includes(constant)),
  );
}
