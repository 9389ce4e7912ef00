// Describes the JSON that a pipe reads. That is the schema of the first step, plus the constraints of the Standard
// Schemas that follow, which this file calls limits. For example, `pipe(Number, z.number().min(1))` gives
// `{ type: 'number', minimum: 1 }`.
import { tokenOfStep, type DefinitionOf } from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Schema, Token } from '../../core/types';
import { isObject } from '../../core/values';
import { keepsItsInput } from '../../schemas/own-json-schema';
import { allOf, commonTypes } from './combine';
import type { Describer } from './describer';
import {
  allowsAnything,
  filterKeywords,
  isAnnotation,
  keywordsOf,
  mapValues,
  membersIn,
  SharedFragment,
  typesIn,
  type Fragment,
  type Keywords,
} from './fragment';

/** How many nested tokens a constraint is passed down through. Both the token and the constraint may be recursive. */
const MAX_DEPTH = 12;
const LIST_LIMITS = ['minItems', 'maxItems', 'uniqueItems'];
const DICTIONARY_LIMITS = ['minProperties', 'maxProperties', 'propertyNames', 'required'];

export function describePipe(
  pipe: DefinitionOf<'pipe'>,
  describer: Describer,
  outerLimits: readonly Fragment[] = [],
  depth = 0,
): Fragment {
  const { resolver } = describer;
  const [first, ...later] = pipe.steps.map((step) => tokenOfStep(step, resolver));
  if (!first) return {};
  const { definition: head } = resolver.resolve(first);
  if (head.kind === 'schema' && later[0] && keepsItsInput(head.schema)) {
    const rest = describePipe({ ...pipe, steps: pipe.steps.slice(1) }, describer, outerLimits, depth);
    return withContents(describer.of(first), rest, depth);
  }
  const schemas: Schema[] = [];
  let isUnchanged = true;
  for (const step of later) {
    const definition = step && resolver.resolve(step).definition;
    if (isUnchanged && definition?.kind === 'schema') schemas.push(definition.schema);
    // Stop collecting at the first step that may change the value. Later schemas constrain the changed value, and say
    // nothing about the JSON.
    isUnchanged &&= definition?.kind === 'schema' && keepsItsInput(definition.schema);
  }
  const limits = [...schemas.map(describer.import), ...(isUnchanged ? outerLimits : [])];
  return withLimits(first, limits, describer, depth);
}

/**
 * Describes a list or a dictionary that a pipe's first schema checks and passes on unchanged. Where that schema leaves
 * the contents open, as `z.array(z.unknown()).max(10)` does, `rest` describes them. `rest` is the schema of the later
 * steps. It adds nothing elsewhere, because a later step may convert a value: `Number` also reads `z.string()`'s text.
 */
function withContents(first: Fragment, rest: Fragment, depth: number): Fragment {
  const own = keywordsOf(first) ?? {};
  if (depth > MAX_DEPTH) return first;
  if ('anyOf' in own)
    return { ...own, anyOf: membersIn(own).map((each) => withContents(each, rest, depth + 1)) };
  const type = typesIn(own).find((each) => each === 'array' || each === 'object');
  const [later] = type ? keywordsOfType(rest, type) : [];
  const keyword = type === 'array' ? 'items' : 'additionalProperties';
  const { [keyword]: contents = {}, ...limits } = own;
  if (!later || own.prefixItems || own.properties || Array.isArray(contents) || !isObject(contents))
    return first;
  if (allowsAnything(keywordsOf(contents as Fragment) ?? {})) return allOf([limits, later]);
  if (later.properties || !isObject(later[keyword])) return first;
  return { ...own, [keyword]: withContents(contents as Fragment, later[keyword] as Fragment, depth + 1) };
}

/**
 * Describes the JSON of a token whose built value must also pass each schema in `limits`. Those schemas are about the
 * built value, so they are applied only where that value mirrors the JSON: to scalars, lists and dictionaries.
 */
function withLimits(
  token: Token,
  limits: readonly Fragment[],
  describer: Describer,
  depth: number,
): Fragment {
  const { definition, schema } = describer.resolver.resolve(token);
  if (!limits.length || schema || depth > MAX_DEPTH) return describer.of(token);
  const inner = (each: Token, innerLimits: readonly unknown[]): Fragment =>
    withLimits(each, innerLimits.filter(isObject) as Fragment[], describer, depth + 1);
  const describeWith = (innerLimits: readonly unknown[]): Fragment =>
    describer.side.describe(definition, { ...describer, of: (each) => inner(each, innerLimits) });

  if (definition.kind === 'scalar') return limits.reduce(limitScalar, describer.of(token));
  if (definition.kind === 'pipe') return describePipe(definition, describer, limits, depth + 1);
  if (definition.kind === 'list') {
    const arrays = limits.flatMap((limit) => keywordsOfType(limit, 'array'));
    // Pass each array schema's `items` down to the list's item token. Skip tuples, whose items differ by position.
    const items = arrays.map(({ items, prefixItems }) => !prefixItems && !Array.isArray(items) && items);
    return allOf([describeWith(items), ...arrays.map((array) => pick(array, LIST_LIMITS))]);
  }
  if (definition.kind === 'record') {
    const objects = limits.flatMap((limit) => keywordsOfType(limit, 'object'));
    const values = objects.map(
      (each) => !each.properties && !each.patternProperties && each.additionalProperties,
    );
    const named = objects.map(({ properties }) =>
      isObject(properties)
        ? {
            properties: mapValues(
              properties as Keywords,
              (limit) => keywordsOf(describeWith([...values, limit]))?.additionalProperties,
            ),
          }
        : {},
    );
    return allOf([describeWith(values), ...named, ...objects.map((each) => pick(each, DICTIONARY_LIMITS))]);
  }
  return hasFact(definition, 'returnsInnerProduct')
    ? new SharedFragment(() => describeWith(limits))
    : describer.of(token);
}

/**
 * Adds the constraints of `limit` to a scalar's schema, unless their types differ. For example, a `BigInt` is a string
 * in JSON, so a numeric constraint on the built value does not apply to the JSON.
 */
function limitScalar(scalar: Fragment, limit: Fragment): Fragment {
  const [own = {}, added = {}] = [keywordsOf(scalar), keywordsOf(limit)];
  const fits = (keywords: Keywords): boolean =>
    !keywords.type || !own.type || commonTypes(own, keywords).length > 0;
  const members = membersIn(added);
  if (!members.length) return fits(added) ? allOf([scalar, limit]) : scalar;
  const fitting = members.filter((member) => fits(keywordsOf(member) ?? {}));
  if (!fitting.length) return scalar;
  return allOf([pick(added, []), scalar, fitting.length > 1 ? { anyOf: fitting } : (fitting[0] ?? {})]);
}

/**
 * Returns the schema, or the member of its union, that allows the given type, as a list of one item. The list is empty
 * if no member allows the type, or if several do, since then no single member's constraints always apply.
 */
function keywordsOfType(fragment: Fragment, type: string): Keywords[] {
  const keywords = keywordsOf(fragment) ?? {};
  const members = membersIn(keywords).map((member) => keywordsOf(member) ?? {});
  const candidates = (members.length ? members : [keywords]).filter(
    (each) => !each.type || typesIn(each).includes(type),
  );
  return candidates.length === 1 ? candidates : [];
}

/** Returns the annotations of a schema and the listed keywords. */
function pick(keywords: Keywords, listed: readonly string[]): Keywords {
  return filterKeywords(keywords, (keyword) => listed.includes(keyword) || isAnnotation(keyword));
}
