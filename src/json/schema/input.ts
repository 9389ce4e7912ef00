// Describes a token's input: the JSON that a build reads. Only the standard form of each value is described, such as a
// number for `Number`, even if a build also converts other forms.
import {
  keyTagOf,
  tokenOfStep,
  type BuilderStep,
  type Definition,
  type DefinitionOf,
  type Entry,
  type ObjectDefinition,
} from '../../core/definition';
import { hasFact } from '../../core/kinds';
import { ownJsonSchema } from '../../schemas/own-json-schema';
import { isInjected } from '../../queries/hidden';
import { inheritedNames, knownKeys } from '../../queries/known-keys';
import { receiversOf } from '../../queries/receivers';
import { takesAbsent } from '../../queries/takes-absent';
import { graphOf } from '../../queries/token-graph';
import { describeChoice } from './choices';
import { allOf, annotated, atPath, orNull, withoutAnnotations, withoutDefault } from './combine';
import { describeCommon } from './common';
import { createDescriber, type Describer, type Side } from './describer';
import {
  filterKeywords,
  keywordsOf,
  mapValues,
  MAX_UNION_DEPTH,
  membersIn,
  propertiesIn,
  someInUnion,
  type Fragment,
} from './fragment';
import { describeKeyChoice, describeOwnKeys } from './key-choices';
import { mayBeUndefined, OUTPUT } from './output';
import { surelyPasses } from './passes';
import { describePipe } from './pipes';
import { tagSchema } from './tags';

export const INPUT: Side = {
  suffix: '',
  isBuildInput: true,
  describe: describeInput,
  documentOf: (schema, dialect) => ownJsonSchema(schema, 'input', dialect),
};

/** Returns the schema of a definition's input. An input that cannot be known is `{}`. */
function describeInput(definition: Definition, describer: Describer): Fragment {
  const { of, resolver } = describer;
  switch (definition.kind) {
    case 'service':
      return {};
    case 'parts':
      return describeParts(definition, describer);
    case 'codec':
      return of(definition.token);
    case 'optional':
      return orNull(of(definition.token));
    case 'default':
      return describeDefault(definition, describer);
    case 'attempt':
      // `attempt` also succeeds for bad input, so anything is allowed.
      return { anyOf: [of(definition.token), {}] };
    case 'list':
      return { type: 'array', items: of(definition.token) };
    case 'record':
      return (
        describeOwnKeys(definition.token, describer) ?? {
          type: 'object',
          additionalProperties: of(definition.token),
        }
      );
    case 'field':
      return describeField(definition, of(definition.token), !takesAbsent(definition.token, resolver));
    case 'inherited':
      // The field may come from an enclosing object instead. So the field is not required, and there is no `type`,
      // because this input need not even be an object.
      return typeof definition.name === 'string'
        ? { properties: { [definition.name]: of(definition.token) } }
        : {};
    case 'withId':
      return allOf([of(definition.id), of(definition.token)]);
    case 'pipe':
      return describePipe(definition, describer);
    case 'construct':
      return allOf(definition.tokens.map(of));
    case 'builder': {
      const [schema] = definition.schemas;
      return schema
        ? describer.import(schema)
        : allOf(definition.steps.map((step) => describeStep(step, describer)));
    }
    case 'object':
      return describeObject(definition, describer);
    case 'choice':
      if (keyTagOf(definition)) return describeKeyChoice(definition, describer);
      return describeChoice(definition, describer, {
        variant: (token, at, tags) => allOf([atPath(at, tagSchema(tags), true), of(token)]),
        fallback: (token, at, tagged) =>
          allOf([
            { ...keywordsOf(atPath(at.slice(0, 1), {}, false)), ...(tagged && { not: tagged }) },
            of(token),
          ]),
      });
    default:
      return describeCommon(definition, describer);
  }
}

/**
 * Describes `withDefault`. A constant is a built value, but a tool sends the keyword `default` as input. So the constant
 * is documented only if it is valid input, and no codec or function would convert it to another value.
 */
function describeDefault(
  { token, constant }: DefinitionOf<'default'>,
  { of, resolver }: Describer,
): Fragment {
  const own = orNull(of(token));
  const isJson = typeof constant === 'number' ? Number.isFinite(constant) : constant !== undefined;
  if (!isJson || !surelyPasses(constant, own)) return own;
  const converts = receiversOf(token, resolver).some(
    ({ definition }) =>
      definition.kind === 'codec' ||
      (definition.kind === 'pipe' && !definition.steps.every((step) => tokenOfStep(step, resolver))),
  );
  return converts ? own : annotated(own, { default: constant });
}

function describeField({ at, aliases }: DefinitionOf<'field'>, value: Fragment, required: boolean): Fragment {
  if (!aliases.length) return atPath(at, value, required);
  const paths = [at, ...aliases];
  const hasSomePath = { allOf: [{ anyOf: paths.map((path) => atPath(path, {}, true)) }] };
  return allOf([...paths.map((path) => atPath(path, value, false)), required ? hasSomePath : {}]);
}

function describeStep({ at, token, opaque }: BuilderStep, { of, resolver }: Describer): Fragment {
  if (at) return atPath(at, token ? of(token) : {}, !!token && !takesAbsent(token, resolver));
  return token && !opaque ? of(token) : {};
}

function describeObject(definition: ObjectDefinition, describer: Describer): Fragment {
  const parts = definition.entries.map((entry) => describeEntry(entry, definition.partial, describer));
  if (parts.some((part) => keywordsOf(part, false)?.type === 'array')) return allOf(parts);
  const object = allOf([{ type: 'object' }, ...parts]);
  return definition.exact ? withoutUnknownKeys(object, definition, describer) : object;
}

/** Returns the constraints that one entry puts on its object's whole input, such as one required property. */
function describeEntry(
  { token, isWriteOnly }: Entry,
  partial: boolean,
  { of, resolver }: Describer,
): Fragment {
  if (!partial && !isWriteOnly) return withoutAnnotations(of(token));
  const adjustValue = (value: Fragment): Fragment => {
    const adjusted = partial ? withoutDefault(value) : value;
    return isWriteOnly ? annotated(adjusted, { writeOnly: true }) : adjusted;
  };

  const receivers = receiversOf(token, resolver);
  const reader = receivers.at(-1)?.definition;
  if (
    reader?.kind === 'field' &&
    receivers.every(({ definition, schema }) => !schema && hasFact(definition, 'returnsInnerProduct'))
  )
    return describeField(
      reader,
      adjustValue(of(reader.token)),
      !partial && !takesAbsent(reader.token, resolver),
    );

  // The entry is not a simple field. It may read several fields of the object's input, as `field([], Address)` does. So
  // adjust every property of its schema and, if the object is `partial`, drop the keywords that require fields.
  const adjustObject = (fragment: Fragment, unionsLeft = MAX_UNION_DEPTH): Fragment => {
    const keywords = keywordsOf(withoutAnnotations(fragment)) ?? {};
    const members = unionsLeft ? membersIn(keywords).map((each) => adjustObject(each, unionsLeft - 1)) : [];
    const dropped = partial ? /^(required|minItems|minProperties|not|(all|any|one)Of)$/ : /^(any|one)Of$/;
    return {
      ...filterKeywords(keywords, (keyword) => !dropped.test(keyword)),
      ...('properties' in keywords && {
        properties: mapValues(keywords.properties as Record<string, Fragment>, adjustValue),
      }),
      ...(members.length && { anyOf: members }),
    };
  };
  return adjustObject(of(token));
}

/**
 * Describes the input of `fromParts`. That input holds values that are already built, under the entries' names, so each
 * property is described by the output schema of its entry.
 */
function describeParts(
  { object, isCopy }: DefinitionOf<'parts'>,
  { dialect, resolver }: Describer,
): Fragment {
  const products = createDescriber(OUTPUT, dialect, resolver);
  const parts = object.entries
    .filter(({ given }) => !isInjected(given, resolver))
    .map(({ name, given, isWriteOnly }) => {
      const value = products.of(given);
      const required = !isCopy && !object.partial && !mayBeUndefined(given, products);
      return atPath([name], isWriteOnly ? annotated(value, { writeOnly: true }) : value, required);
    });
  return allOf([{ type: 'object' }, ...parts]);
}

/** Adds `additionalProperties: false`, and lists the other keys that `exact` allows, such as a family's tag. */
function withoutUnknownKeys(object: Fragment, definition: ObjectDefinition, describer: Describer): Fragment {
  const { of, resolver } = describer;
  // `additionalProperties: false` allows only the `properties` listed beside it, and not those inside an `allOf`. So if
  // the schema has an `allOf`, list the keys of all variants here. If it has none, each variant already lists its own
  // keys. In that case pass the input `{}`, which has no tag, so that `knownKeys` selects no tagged variant.
  const hasAllOf = someInUnion(object, (keywords) => 'allOf' in keywords);
  const { keys, all } = knownKeys(definition, resolver, hasAllOf ? undefined : {});
  if (all) return object;
  const allowed = new Map<string, Fragment>(
    [...keys, ...inheritedKeys(definition, describer)].map((key) => [key, {}]),
  );
  const read = propertiesIn(keywordsOf(object) ?? {});
  for (const { field, token } of definition.computed)
    if (!read.has(field)) allowed.set(field, annotated(of(token), { readOnly: true }));
  const properties = Object.fromEntries(allowed);
  return allOf([object, { ...(allowed.size && { properties }), additionalProperties: false }]);
}

/**
 * Returns the keys that `inherited` tokens read at any depth inside this object. If there are none, the nested objects
 * have none either, which is recorded so that they are not searched again.
 */
function inheritedKeys(definition: ObjectDefinition, { resolver, withoutInherited }: Describer): Set<string> {
  if (withoutInherited.has(definition)) return new Set();
  const names = inheritedNames(definition, resolver);
  const inner = names.size ? [] : definition.entries.map(({ token }) => token);
  for (const node of graphOf(inner, resolver)) withoutInherited.add(node.definition);
  return names;
}
