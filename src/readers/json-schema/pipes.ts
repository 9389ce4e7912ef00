// The schema of the JSON that a pipe reads: that of its first step, with the limits of the schemas after that step.
import { tokenOfStep, type DefinitionOf } from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Schema, Token } from '../../core/types';
import { isObject } from '../../core/values';
import { keepsItsInput } from '../../schemas/own-json-schema';
import { allOf, commonTypes } from './combine';
import type { Describer } from './describer';
import {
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

/** Limits are followed through this many tokens, since both the token and the schema may be recursive. */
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
  const schemas: Schema[] = [];
  let isUnchanged = true;
  for (const step of later) {
    const definition = step && resolver.resolve(step).definition;
    if (isUnchanged && definition?.kind === 'schema') schemas.push(definition.schema);
    // After a step that changes the value, a schema's limits apply to the changed value and not to the JSON.
    isUnchanged &&= definition?.kind === 'schema' && keepsItsInput(definition.schema);
  }
  const limits = [...schemas.map(describer.import), ...(isUnchanged ? outerLimits : [])];
  return withLimits(first, limits, describer, depth);
}

/**
 * Describes a token whose product must also pass each of `limits`. A limit is added only where the product equals
 * the JSON.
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
    // A tuple's `items` is ignored, because it does not describe every item.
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
 * Adds a limit to a scalar. A schema of another type, such as that of a bigint, is about the product and is
 * ignored.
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

/** Returns the keywords that a schema has for one type, unless it has several alternatives of that type. */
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
