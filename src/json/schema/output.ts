// Describes a token's output: what `JSON.stringify` writes for the value that the token builds (its product).
import {
  tokenOfStep,
  type Definition,
  type DefinitionOf,
  type ObjectDefinition,
} from '../../core/definition';
import type { Token } from '../../core/types';
import { propertyOf } from '../../core/values';
import { mayBuildUndefined } from '../../queries/undefined-product';
import { scalarOf } from '../../scalars/scalars';
import { mayReturnUndefined, ownJsonSchema } from '../../schemas/own-json-schema';
import { hasPlainType } from '../../schemas/schema-type';
import { whenHidden } from '../../queries/hidden';
import { usesOf } from '../../queries/uses';
import { orNull, unionOf, withoutDefault } from './combine';
import { describeCommon } from './common';
import { sampleOf } from './defaults';
import type { Describer, Side } from './describer';
import { allowsAnything, someInUnion, type Fragment } from './fragment';
import { jsonTypeOf, surelyPasses } from './passes';

export const OUTPUT: Side = {
  suffix: 'Output',
  isBuildInput: false,
  describe: describeOutput,
  documentOf: (schema, dialect) => ownJsonSchema(schema, 'output', dialect, { datesAsText: true }),
};

/**
 * Returns the schema of the value that a definition builds, or `{}` if user code builds it and its shape is unknown.
 */
function describeOutput(definition: Definition, describer: Describer): Fragment {
  const { of, resolver } = describer;
  switch (definition.kind) {
    case 'service':
    case 'codec':
    case 'construct':
    case 'builder':
      return {};
    case 'scalar': {
      const schema = scalarOf(definition.type)?.jsonSchema;
      // `JSON.stringify` does not write the content of a file.
      return schema && schema.format !== 'binary' ? schema : {};
    }
    case 'optional':
    case 'field':
    case 'inherited':
    case 'withId':
      return of(definition.token);
    case 'default':
      return describeDefault(definition, describer);
    case 'attempt': {
      const properties = { ok: { type: 'boolean' }, value: of(definition.token), error: { type: 'object' } };
      return { type: 'object', properties, required: ['ok'] };
    }
    case 'list': {
      const item = of(definition.token);
      return { type: 'array', items: mayBeUndefined(definition.token, describer) ? orNull(item) : item };
    }
    case 'record':
      return { type: 'object', additionalProperties: of(definition.token) };
    case 'pipe': {
      const last = definition.steps.map((step) => tokenOfStep(step, resolver)).at(-1);
      return last ? of(last) : {};
    }
    case 'object':
      return describeObject(definition, describer);
    case 'parts':
      // `fromParts(User)` always builds from the entries that `User` declares. So reuse the schema of `User` only if no
      // registration has replaced that definition.
      return resolver.resolve(definition.token).definition === definition.object
        ? of(definition.token)
        : describeObject(definition.object, describer);
    case 'choice':
    case 'instance':
      return unionOf([
        ...new Set(usesOf(definition, resolver, describer.open).map(({ token }) => of(token))),
      ]);
    default:
      return describeCommon(definition, describer);
  }
}

function describeObject(
  { type, entries, computed, partial }: ObjectDefinition,
  describer: Describer,
): Fragment {
  if (propertyOf(type?.prototype, 'toJSON')) return {};
  const members = [
    ...entries.flatMap(({ name, given: token }) => {
      const hidden = whenHidden(token, describer.resolver);
      return hidden === 'always' ? [] : { name, token, isOptional: partial || hidden === 'sometimes' };
    }),
    ...computed.map(({ name, token }) => ({ name, token, isOptional: false })),
  ];
  const properties = Object.fromEntries(
    members.map(({ name, token }) => [
      name,
      partial ? withoutDefault(describer.of(token)) : describer.of(token),
    ]),
  );
  const required = members
    .filter(({ token, isOptional }) => !isOptional && !mayBeUndefined(token, describer))
    .map(({ name }) => name);
  return { type: 'object', properties, ...(required.length && { required }) };
}

/**
 * Describes the output of `withDefault`: the inner token's schema, plus the type of the default if the default may not
 * fit that schema. For example, `withDefault(Number, () => null)` gives a number or `null`.
 */
function describeDefault(definition: DefinitionOf<'default'>, { of }: Describer): Fragment {
  const own = of(definition.token);
  const json = jsonOfDefault(definition);
  if (!json) return { anyOf: [own, {}] };
  const { data } = json;
  if (data === undefined || surelyPasses(data, own)) return own;
  return data === null ? orNull(own) : { anyOf: [own, { type: jsonTypeOf(data) }] };
}

/** Returns what `JSON.stringify` writes for a default, or `undefined` if that is not known. */
function jsonOfDefault(definition: DefinitionOf<'default'>): { readonly data: unknown } | undefined {
  const sample = sampleOf(definition);
  if (typeof sample === 'string') return undefined;
  try {
    const asText = (_key: string, value: unknown): unknown =>
      typeof value === 'bigint' ? String(value) : value;
    return { data: propertyOf(JSON.parse(JSON.stringify({ data: sample.value }, asText)), 'data') };
  } catch {
    return undefined;
  }
}

/**
 * Returns whether a token may build `undefined`. `JSON.stringify` leaves such a value out of an object, and writes it
 * as `null` in an array.
 */
export function mayBeUndefined(token: Token, describer: Describer): boolean {
  // A sample of a default, and the JSON Schema of a schema, tell more than the definition alone.
  return mayBuildUndefined(token, describer.resolver, (definition) => {
    if (definition.kind === 'default') return jsonOfDefault(definition)?.data === undefined;
    if (definition.kind !== 'schema') return undefined;
    const { schema } = definition;
    // A JSON Schema that allows anything says nothing about the output, as after a transform.
    return (
      mayReturnUndefined(schema) ||
      (!hasPlainType(schema) && someInUnion(describer.import(schema), allowsAnything))
    );
  });
}
