// The ways to make one fragment of others.
import type { Path } from '../../core/types';
import { isObject } from '../../core/values';
import { keywordsOf, listIn, Shared, type Fragment, type Keywords } from './fragment';

const UNIONS = ['anyOf', 'oneOf'];
/** A tuple with a larger index is described as any array. */
const MAX_INDEX = 100;

export function orNull(fragment: Fragment): Fragment {
  const keywords = keywordsOf(fragment, false);
  if (keywords && (isEmpty(keywords) || [keywords.type].flat().includes('null'))) return fragment;
  const plain =
    typeof keywords?.type === 'string' &&
    ![...UNIONS, 'allOf', 'not', 'enum', 'const'].some((name) => name in keywords);
  return plain ? { ...keywords, type: [keywords.type, 'null'] } : { anyOf: [fragment, { type: 'null' }] };
}

/** An input that has `value` at this path. Unless it is `required`, a step on the way may be absent or null. */
export function placed([step, ...rest]: Path, value: Fragment, required: boolean): Fragment {
  if (step === undefined) return value;
  const inner =
    rest.length && !required ? orNull(placed(rest, value, required)) : placed(rest, value, required);
  if (typeof step === 'string')
    return { type: 'object', properties: { [step]: inner }, ...(required && { required: [step] }) };
  const prefixItems = step <= MAX_INDEX && [...Array.from({ length: step }, () => ({})), inner];
  return { type: 'array', ...(prefixItems && { prefixItems }), ...(required && { minItems: step + 1 }) };
}

/** An input that fits all the fragments. Objects become one object, as tools expect and as `exact` needs. */
export function allOf(fragments: readonly Fragment[]): Fragment {
  if (fragments.length < 2) return fragments[0] ?? {};
  // By halves, so that a wide object is not copied for each of its properties.
  const half = fragments.length >> 1;
  return both(allOf(fragments.slice(0, half)), allOf(fragments.slice(half)));
}

/** @param unionsLeft Each union that is multiplied out multiplies the size, so only so many are. */
function both(a: Fragment, b: Fragment, unionsLeft = 3): Fragment {
  const [x = {}, y = {}] = [keywordsOf(a), keywordsOf(b)];
  if (a === b || isEmpty(y)) return a;
  if (isEmpty(x)) return b;
  for (const [union, other] of [
    [x, b],
    [y, a],
  ] as const) {
    const name = UNIONS.find((each) => each in union);
    if (!name) continue;
    if (!unionsLeft || 'properties' in union) return { allOf: [a, b] };
    return { ...union, [name]: listIn(union, name).map((variant) => both(variant, other, unionsLeft - 1)) };
  }
  const merged: Record<string, unknown> = { ...x };
  for (const [name, value] of Object.entries(y)) {
    merged[name] = name in x && x[name] !== value ? mergedKeyword(name, x, y) : value;
    if (merged[name] === undefined) return { allOf: [a, b] };
  }
  return merged;
}

/** It is `undefined` if the two cannot be written as one. */
function mergedKeyword(name: string, x: Keywords, y: Keywords): unknown {
  if (name === 'required' || name === 'allOf') return [...new Set([...listIn(x, name), ...listIn(y, name)])];
  if (name === 'minItems') return Math.max(Number(x[name]), Number(y[name]));
  // A dictionary on the same input reads the keys that `exact` would refuse.
  if (name === 'additionalProperties' && (x[name] === false || y[name] === false)) return x[name] || y[name];
  if (name === 'type') {
    const [first, second] = [[x.type].flat(), [y.type].flat()];
    const fits = (type: unknown, others: unknown[]): boolean =>
      others.includes(type) || (type === 'integer' && others.includes('number'));
    return first.find((type) => fits(type, second)) ?? second.find((type) => fits(type, first));
  }
  if (name !== 'properties' && name !== 'prefixItems') return undefined;
  const members = new Map(Object.entries(x[name] as Record<string, Fragment>));
  for (const [key, member] of Object.entries(y[name] as Record<string, Fragment>)) {
    const earlier = members.get(key);
    members.set(key, earlier ? samePlace(earlier, member) : member);
  }
  return name === 'properties' ? Object.fromEntries(members) : [...members.values()];
}

/** Two tokens that read one field. To look into both could go on without end, if they contain themselves. */
function samePlace(a: Fragment, b: Fragment): Fragment {
  const isFlat = (fragment: Fragment): boolean => {
    const keywords = keywordsOf(fragment, false);
    return (
      !!keywords &&
      Object.entries(keywords).every(
        ([name, value]) => !isObject(value) || name === 'enum' || name === 'type',
      )
    );
  };
  return a === b || !(a instanceof Shared || b instanceof Shared) || isFlat(a) || isFlat(b)
    ? both(a, b)
    : { allOf: [a, b] };
}

function isEmpty(keywords: Keywords): boolean {
  return !Object.keys(keywords).length;
}
