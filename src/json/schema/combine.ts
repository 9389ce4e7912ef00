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

/** The highest array index in a path that is described by position. Beyond it, the items are left undescribed. */
export const MAX_INDEX = 100;

/** How many nested unions are searched for the keyword `default`. Each `optional` or `nullable` may add a union. */
const MAX_UNIONS_AROUND_DEFAULT = 2;

/**
 * How many nested unions an intersection expands, turning `(A | B) & C` into `(A & C) | (B & C)`. Each expansion
 * multiplies the size of the result.
 */
const MAX_EXPANDED_UNIONS = 3;

/** The schema of the id that a `refTo` or an `instanceIn` reads. */
export const ID = { anyOf: [{ type: 'string' }, { type: 'number' }] };

/**
 * Returns a fragment that also allows `null`. The result is computed on first use. Computing it now would describe all
 * the nested tokens recursively, which could overflow the stack.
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

/**
 * Returns the union of the fragments. If all are objects, the union also gets `type: 'object'`, because some frameworks
 * require that keyword at the root of a schema.
 */
export function unionOf(members: readonly Fragment[]): Fragment {
  if (!members.length) return { not: {} };
  return {
    ...(members.every((member) => keywordsOf(member)?.type === 'object') && { type: 'object' }),
    anyOf: members,
  };
}

/**
 * Returns the fragment with annotations added, such as `description`. A named fragment will become a `$ref`, and older
 * dialects ignore keywords beside a `$ref`, so such a fragment is wrapped in `allOf`.
 */
export function annotated(fragment: Fragment, annotations: Keywords): Fragment {
  return new SharedFragment(() => ({
    ...(keywordsOf(fragment, false) ?? { allOf: [fragment] }),
    ...annotations,
  }));
}

/**
 * Returns the fragment without annotations such as `title`. Use it before merging an entry's schema into its object's
 * schema, or the object would get the entry's title.
 */
export function withoutAnnotations(fragment: Fragment): Fragment {
  const keywords = keywordsOf(fragment) ?? {};
  return Object.keys(keywords).some(isAnnotation)
    ? filterKeywords(keywords, (keyword) => !isAnnotation(keyword))
    : fragment;
}

/**
 * Removes the keyword `default`, for a field of a patch (an object with the option `partial`). A missing field there
 * means "unchanged", but a tool that saw `default` would fill the field in.
 */
export function withoutDefault(value: Fragment, unionsLeft = MAX_UNIONS_AROUND_DEFAULT): Fragment {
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

/**
 * Returns the schema of an input with `value` at the path. Unless `required` is set, the value may be absent, and each
 * nested object or array on the way to it may be absent or `null`.
 */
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

/**
 * Combines the fragments in order, by combining each half and then the two results. Adding one fragment at a time would
 * copy the growing object for each property, which takes quadratic time.
 */
export function combineAll(
  fragments: readonly Fragment[],
  combine: (first: Fragment, second: Fragment) => Fragment,
): Fragment {
  if (fragments.length < 2) return fragments[0] ?? {};
  const half = fragments.length >> 1;
  return combine(combineAll(fragments.slice(0, half), combine), combineAll(fragments.slice(half), combine));
}

/**
 * Returns the intersection of the fragments. Object schemas are merged into one where possible, instead of using the
 * keyword `allOf`. Tools expect that, and `additionalProperties: false` does not see the properties inside an `allOf`.
 */
export function allOf(fragments: readonly Fragment[]): Fragment {
  return combineAll(fragments, intersect);
}

/** Returns the schema of the values that pass both fragments. */
function intersect(first: Fragment, second: Fragment, unionsLeft = MAX_EXPANDED_UNIONS): Fragment {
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

/**
 * Merges the two values of a keyword that both schemas have, such as by taking the larger `minItems`. Returns
 * `undefined` if no single value expresses both constraints.
 */
function mergeKeyword(keyword: string, left: Keywords, right: Keywords): unknown {
  const [first, second] = [left[keyword], right[keyword]];
  if (isAnnotation(keyword)) return first;
  if (keyword === 'required' || keyword === 'allOf')
    return [...new Set([...listIn(left, keyword), ...listIn(right, keyword)])];
  if (/^(min|max)(Items|Properties|Length)$/.test(keyword))
    return Math[keyword.startsWith('min') ? 'max' : 'min'](Number(first), Number(second));
  // One schema is an `exact` object (`false`), and the other a `recordOf` on the same input. The `recordOf` reads every
  // key, so `exact` refuses none. Keep the schema of the dictionary's values.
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

/**
 * Returns the intersection of the schemas of two tokens that read the same field. If both may be recursive, they are
 * kept apart in an `allOf`, because merging them would never end.
 */
function intersectValues(first: Fragment, second: Fragment): Fragment {
  // Do not use `keywordsOf` for this test. It would compute a shared fragment's content now, which recursively
  // describes all the nested tokens and could overflow the stack.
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
