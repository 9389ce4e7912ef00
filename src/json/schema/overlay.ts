// Computes the schema of an object as `toPlain` assembles it. Each entry writes a piece, such as `{ "name": "Ann" }`,
// and the pieces are merged. Where two pieces have a value at the same path, the first wins. The result need not pass
// the second piece's schema, so `allOf` cannot describe it.
import type { Path } from '../../core/types';
import { isObject } from '../../core/values';
import { MAX_INDEX, orNull, unionOf } from './combine';
import {
  allowsAnything,
  filterKeywords,
  isAnnotation,
  keywordsOf,
  listIn,
  MAX_UNION_DEPTH,
  membersIn,
  propertiesIn,
  SharedFragment,
  typesIn,
  type Fragment,
  type Keywords,
} from './fragment';

/** The schema of an array position that no entry writes. `toPlain` fills such a position with `null`. */
const GAP = { type: 'null' };

/**
 * Returns the schema of data that has `value` at the path and nothing else. Unless `required` is set, the schema also
 * allows the empty object or array that is written when the value is absent.
 */
export function pieceAt([step, ...rest]: Path, value: Fragment, required: boolean): Fragment {
  if (step === undefined) return value;
  const inner = pieceAt(rest, value, true);
  if (typeof step === 'string') {
    const properties = { [step]: inner };
    return { type: 'object', properties, ...(required && { required: [step] }), additionalProperties: false };
  }
  const prefixItems = step <= MAX_INDEX && [...Array<Fragment>(step).fill(GAP), inner];
  return {
    type: 'array',
    ...(prefixItems && { prefixItems, maxItems: step + 1 }),
    ...(required && { minItems: step + 1 }),
  };
}

/**
 * Returns the schema of what a token's data contributes when it is merged into an object, as for `field([], token)`.
 * Only objects and arrays can be merged, so a scalar or `null` contributes nothing.
 */
export function asPiece(fragment: Fragment, required: boolean, unionsLeft = MAX_UNION_DEPTH): Fragment {
  const keywords = keywordsOf(fragment) ?? {};
  const members = alternativesIn(keywords);
  if (members.length && unionsLeft) {
    const containers = members.filter((member) => !isScalar(keywordsOf(member) ?? {}));
    const isAlwaysContainer = required && containers.length === members.length;
    return anyOf(containers.map((member) => asPiece(member, isAlwaysContainer, unionsLeft - 1)));
  }
  if (isScalar(keywords)) return EMPTY_OBJECT;
  if (!keywords.type || members.length) return { type: 'object' };
  return required ? fragment : withNothingRequired(keywords);
}

export const EMPTY_OBJECT = { type: 'object', properties: {}, additionalProperties: false };

/** How many nested unions and tokens `overlay` opens. A limit is needed because tokens may be recursive. */
const MAX_OVERLAY_DEPTH = 6;

/** Returns the schema of the data that results from merging two pieces. */
export function overlay(first: Fragment, second: Fragment, depthLeft = MAX_OVERLAY_DEPTH): Fragment {
  const [left, right] = [keywordsOf(first), keywordsOf(second)];
  if (left && (left === right || isScalar(left))) return first;
  if (!left || !right || allowsAnything(left) || depthLeft <= 0) return {};
  const [lefts, rights] = [alternativesIn(left), alternativesIn(right)];
  if (lefts.length) return anyOf(lefts.map((member) => overlay(member, second, depthLeft - 1)));
  if (rights.length) return anyOf(rights.map((member) => overlay(first, member, depthLeft - 1)));
  if (isScalar(right)) return first;
  const depth = depthLeft - Number(first instanceof SharedFragment && second instanceof SharedFragment);
  if (left.type === 'object' && right.type === 'object') return overlayObjects(left, right, depth);
  return left.type === 'array' && right.type === 'array' ? overlayTuples(left, right, depth) : {};
}

function overlayObjects(left: Keywords, right: Keywords, depthLeft: number): Fragment {
  const [lefts, rights] = [propertiesIn(left), propertiesIn(right)];
  const [leftRequired, rightRequired] = [
    new Set(listIn<string>(left, 'required')),
    new Set(listIn<string>(right, 'required')),
  ];
  const [leftRest, rightRest] = [left.additionalProperties, right.additionalProperties];
  // A piece that does not list a key may still write it, if the piece is a dictionary. Its `additionalProperties`,
  // passed as `rest`, then describes the value.
  const valueIn = (properties: Map<string, Fragment>, key: string, rest: unknown): Fragment | undefined =>
    properties.get(key) ?? (isObject(rest) ? (rest as Fragment) : undefined);
  const properties = Array.from(new Set([...lefts.keys(), ...rights.keys()]), (key) => {
    const [first, second] = [valueIn(lefts, key, leftRest), valueIn(rights, key, rightRest)];
    const value =
      first && second
        ? overlayValues(first, leftRequired.has(key), second, rightRequired.has(key), depthLeft)
        : (first ?? second);
    return [key, value] as const;
  });
  const required = [...new Set([...leftRequired, ...rightRequired])];
  const rests = [leftRest, rightRest].filter((rest) => rest !== false);
  return {
    ...filterKeywords({ ...right, ...left }, isAnnotation),
    type: 'object',
    properties: Object.fromEntries(properties),
    ...(required.length && { required }),
    ...(rests.every(isObject) && { additionalProperties: rests.length ? anyOf(rests as Fragment[]) : false }),
  };
}

function overlayTuples(left: Keywords, right: Keywords, depthLeft: number): Fragment {
  const [lefts, rights] = [listIn(left, 'prefixItems'), listIn(right, 'prefixItems')];
  const [leftMin, rightMin] = [Number(left.minItems ?? 0), Number(right.minItems ?? 0)];
  const minItems = Math.max(leftMin, rightMin);
  const limits = { type: 'array', ...(minItems && { minItems }) };
  if (left.maxItems !== lefts.length || right.maxItems !== rights.length) return limits;
  const maxItems = Math.max(lefts.length, rights.length);
  const prefixItems = Array.from({ length: maxItems }, (_, index) => {
    const [first = GAP, second = GAP] = [lefts[index], rights[index]];
    // When arrays are merged, a `null` in the first counts as a gap, which the second fills. So even if the first piece
    // has this position, the second's value may be written. That is why `first` is passed as not required.
    const value =
      first === GAP || second === GAP
        ? [first, second].find((each) => each !== GAP)
        : overlayValues(first, false, second, index < rightMin, depthLeft);
    const isWritten = (first !== GAP && index < leftMin) || (second !== GAP && index < rightMin);
    return !value ? GAP : isWritten || index === maxItems - 1 ? value : orNull(value);
  });
  return { ...limits, prefixItems, maxItems };
}

/** Returns the schema of a property or an array item that both pieces may write. */
function overlayValues(
  first: Fragment,
  isFirstRequired: boolean,
  second: Fragment,
  isSecondRequired: boolean,
  depthLeft: number,
): Fragment {
  const [left = {}, right = {}] = [keywordsOf(first), keywordsOf(second)];
  if (left === right) return first;
  // The exact schema is the union at the end of this function: only the first value is present, only the second, or
  // both. That would triple in size for each optional field under a common path, such as `a.x` and `a.y`. So merge two
  // objects or two arrays into one schema, in which an optional piece requires nothing.
  if (
    left.type === right.type &&
    (left.type === 'object' || left.type === 'array') &&
    !membersIn({ ...left, ...right }).length
  ) {
    return overlay(
      isFirstRequired ? first : withNothingRequired(left),
      isSecondRequired ? second : withNothingRequired(right),
      depthLeft - Number(first instanceof SharedFragment || second instanceof SharedFragment),
    );
  }
  return anyOf([
    overlay(first, second, depthLeft),
    ...(isSecondRequired ? [] : [first]),
    ...(isFirstRequired ? [] : [second]),
  ]);
}

function withNothingRequired(keywords: Keywords): Keywords {
  return filterKeywords(keywords, (keyword) => !/^(required|minItems|minProperties)$/.test(keyword));
}

function isScalar(keywords: Keywords): boolean {
  const types = typesIn(keywords);
  return types.length > 0 && !types.includes('object') && !types.includes('array');
}

/** Returns the members of a union, or one schema for each type if the schema lists several types. */
function alternativesIn(keywords: Keywords): Fragment[] {
  const types = typesIn(keywords);
  if (types.length < 2 || isScalar(keywords)) return 'properties' in keywords ? [] : membersIn(keywords);
  return types.map((type) => (type === 'null' ? { type } : { ...keywords, type }));
}

function anyOf(fragments: readonly Fragment[]): Fragment {
  const members = [...new Set(fragments)];
  return members.length < 2 ? (members[0] ?? EMPTY_OBJECT) : unionOf(members);
}
