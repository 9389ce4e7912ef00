// Functions that make one fragment from others.
import type { Path } from '../../core/types';
import { isObject } from '../../core/values';
import {
  allowsAnything,
  filterKeywords,
  isAnnotation,
  keywordsOf,
  listIn,
  mapValues,
  membersIn,
  SharedFragment,
  typesIn,
  unionKeywordIn,
  type Fragment,
  type Keywords,
} from './fragment';

/** A tuple with a larger index is described as any array. */
export const MAX_INDEX = 100;

/** The schema of the id that a `refTo` reads and writes. */
export const ID = { anyOf: [{ type: 'string' }, { type: 'number' }] };

/**
 * Returns a fragment that also allows `null`. Its content is made on first use, so that deep tokens need no deep
 * recursion.
 */
export function orNull(fragment: Fragment): Fragment {
  return new SharedFragment(() => {
    const keywords = keywordsOf(fragment, false);
    if (keywords && (allowsAnything(keywords) || typesIn(keywords).includes('null'))) return fragment;
    const isPlain =
      typeof keywords?.type === 'string' &&
      !['anyOf', 'oneOf', 'allOf', 'not', 'enum', 'const'].some((keyword) => keyword in keywords);
    return isPlain ? { ...keywords, type: [keywords.type, 'null'] } : { anyOf: [fragment, { type: 'null' }] };
  });
}

/** Returns the union of the fragments. A union of objects has that type, since some frameworks take no other root. */
export function unionOf(members: readonly Fragment[]): Fragment {
  if (!members.length) return { not: {} };
  return {
    ...(members.every((member) => keywordsOf(member)?.type === 'object') && { type: 'object' }),
    anyOf: members,
  };
}

/**
 * Returns the fragment with more annotations. Older dialects ignore keywords beside a `$ref`, so a `$ref` goes in
 * `allOf`.
 */
export function annotated(fragment: Fragment, annotations: Keywords): Fragment {
  return new SharedFragment(() => ({
    ...(keywordsOf(fragment, false) ?? { allOf: [fragment] }),
    ...annotations,
  }));
}

/**
 * Returns the fragment without its annotations, so that merging it into an object does not give that object its
 * title.
 */
export function withoutAnnotations(fragment: Fragment): Fragment {
  const keywords = keywordsOf(fragment) ?? {};
  return Object.keys(keywords).some(isAnnotation)
    ? filterKeywords(keywords, (keyword) => !isAnnotation(keyword))
    : fragment;
}

/** Returns the schema of a patch's field. A tool that saw the keyword `default` there would fill the field in. */
export function withoutDefault(value: Fragment, unionsLeft = 2): Fragment {
  return new SharedFragment(() => {
    const keywords = keywordsOf(value, false);
    if (!keywords) return value;
    const anyOf =
      unionsLeft &&
      'anyOf' in keywords &&
      membersIn(keywords).map((each) => withoutDefault(each, unionsLeft - 1));
    if (!anyOf && !('default' in keywords)) return value;
    return { ...filterKeywords(keywords, (keyword) => keyword !== 'default'), ...(anyOf && { anyOf }) };
  });
}

/** Returns the schema of an input with `value` at the path. Unless it is `required`, a step may be absent or null. */
export function atPath([step, ...rest]: Path, value: Fragment, required: boolean): Fragment {
  if (step === undefined) return value;
  const below = atPath(rest, value, required);
  const container = rest.length && !required && keywordsOf(below);
  const inner = container ? { ...container, type: [container.type, 'null'] } : below;
  if (typeof step === 'string')
    return { type: 'object', properties: { [step]: inner }, ...(required && { required: [step] }) };
  const prefixItems = step <= MAX_INDEX && [...Array.from({ length: step }, () => ({})), inner];
  return { type: 'array', ...(prefixItems && { prefixItems }), ...(required && { minItems: step + 1 }) };
}

/** Combines the fragments in order. It works by halves, so that a wide object is not copied for each property. */
export function combineAll(
  fragments: readonly Fragment[],
  combine: (first: Fragment, second: Fragment) => Fragment,
): Fragment {
  if (fragments.length < 2) return fragments[0] ?? {};
  const half = fragments.length >> 1;
  return combine(combineAll(fragments.slice(0, half), combine), combineAll(fragments.slice(half), combine));
}

/** Returns the intersection of the fragments. Objects become one object, as tools expect and as `exact` needs. */
export function allOf(fragments: readonly Fragment[]): Fragment {
  return combineAll(fragments, intersect);
}

/**
 * Returns the schema of the values that pass both fragments.
 *
 * @param unionsLeft Limits how many unions are distributed, since each multiplies the size of the result.
 */
function intersect(first: Fragment, second: Fragment, unionsLeft = 3): Fragment {
  const [left = {}, right = {}] = [keywordsOf(first), keywordsOf(second)];
  if (first === second || !Object.keys(right).length) return first;
  if (!Object.keys(left).length) return second;
  for (const [union, other] of [
    [left, second],
    [right, first],
  ] as const) {
    const keyword = unionKeywordIn(union);
    if (!keyword) continue;
    if (!unionsLeft || 'properties' in union) return { allOf: [first, second] };
    return {
      ...union,
      [keyword]: membersIn(union).map((member) => intersect(member, other, unionsLeft - 1)),
    };
  }
  const merged = mapValues({ ...left, ...right }, (value, keyword) =>
    keyword in left && left[keyword] !== value ? mergeKeyword(keyword, left, right) : value,
  );
  return Object.values(merged).includes(undefined) ? { allOf: [first, second] } : merged;
}

/** Returns the value of a keyword that both schemas have, or `undefined` if no single value says the same. */
function mergeKeyword(keyword: string, left: Keywords, right: Keywords): unknown {
  const [first, second] = [left[keyword], right[keyword]];
  if (isAnnotation(keyword)) return first;
  if (keyword === 'required' || keyword === 'allOf')
    return [...new Set([...listIn(left, keyword), ...listIn(right, keyword)])];
  if (/^(min|max)(Items|Properties|Length)$/.test(keyword))
    return Math[keyword.startsWith('min') ? 'max' : 'min'](Number(first), Number(second));
  // A dictionary on the same input reads the keys that `exact` would refuse.
  if (keyword === 'additionalProperties' && (first === false || second === false)) return first || second;
  if (keyword === 'type') {
    const types = commonTypes(left, right);
    return types.length > 1 ? types : types[0];
  }
  if (keyword !== 'properties' && keyword !== 'prefixItems') return undefined;
  const members = new Map(Object.entries(first as Record<string, Fragment>));
  for (const [key, member] of Object.entries(second as Record<string, Fragment>)) {
    const earlier = members.get(key);
    members.set(key, earlier ? intersectValues(earlier, member) : member);
  }
  return keyword === 'properties' ? Object.fromEntries(members) : [...members.values()];
}

/** Returns the types that both schemas allow. */
export function commonTypes(left: Keywords, right: Keywords): string[] {
  const allowedBy = (keywords: Keywords, others: Keywords): string[] =>
    typesIn(keywords).filter((type) =>
      typesIn(others).some((other) => other === type || (type === 'integer' && other === 'number')),
    );
  return [...new Set([...allowedBy(left, right), ...allowedBy(right, left)])];
}

/** Intersects the schemas of two tokens that read one field. Merging two recursive tokens would never end. */
function intersectValues(first: Fragment, second: Fragment): Fragment {
  // This test avoids `keywordsOf`, which would describe every token below a shared fragment at once, by recursion.
  const isEmpty = (fragment: Fragment): boolean =>
    !(fragment instanceof SharedFragment) && !Object.keys(fragment).length;
  if (isEmpty(first) || isEmpty(second)) return isEmpty(first) ? second : first;
  const hasNoSubschemas = (fragment: Fragment): boolean => {
    const keywords = keywordsOf(fragment, false);
    return (
      !!keywords &&
      Object.entries(keywords).every(
        ([keyword, value]) =>
          !isObject(value) || keyword === 'enum' || keyword === 'type' || isAnnotation(keyword),
      )
    );
  };
  const mayRecurse =
    first !== second && (first instanceof SharedFragment || second instanceof SharedFragment);
  return !mayRecurse || hasNoSubschemas(first) || hasNoSubschemas(second)
    ? intersect(first, second)
    : { allOf: [first, second] };
}
