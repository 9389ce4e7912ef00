// Inspects a user's Standard Schema, for readers such as JSON Schema and `toPlain`.
import type { Schema } from '../core/types';
import { propertyOf } from '../core/values';
import { resultFor } from './run-schema';

/**
 * Returns the JSON Schema that a schema provides through the Standard JSON Schema interface, or `{}` if it provides
 * none. With `datesAsText`, a zod date is described as the string that `JSON.stringify` writes.
 */
export function ownJsonSchema(
  schema: Schema,
  side: 'input' | 'output',
  target: string,
  { datesAsText = false } = {},
): Record<string, unknown> {
  const converter = propertyOf(schema['~standard'], 'jsonSchema');
  const convert = propertyOf(converter, side);
  // By default zod throws for a whole schema if one part, such as a transform, has no JSON Schema.
  const libraryOptions =
    schema['~standard'].vendor === 'zod'
      ? { unrepresentable: 'any', ...(datesAsText && { override: describeZodDate }) }
      : undefined;
  // Fall back to draft 7, because not every library supports OpenAPI's dialect, and draft 7 is the most similar.
  for (const each of typeof convert === 'function' ? [target, 'draft-07'] : []) {
    try {
      return {
        ...(convert as (options: object) => object).call(converter, { target: each, libraryOptions }),
      };
    } catch {
      // The standard requires a converter to throw for a schema or a target that it does not support.
    }
  }
  return {};
}

function describeZodDate({ zodSchema, jsonSchema }: { zodSchema: unknown; jsonSchema: object }): void {
  if (zodTypeOf(zodSchema) === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
}

function zodTypeOf(schema: unknown): unknown {
  return propertyOf(propertyOf(schema, 'def'), 'type');
}

/**
 * Returns whether a schema may output `undefined` for an absent value. To find out, it runs the schema on `undefined`.
 */
export function mayReturnUndefined(schema: Schema): boolean {
  const result = resultFor(schema, undefined);
  if (result) return result.value === undefined;
  // There is also no result if the schema has an async check or comes from this library, so check for those cases.
  return (
    schema['~standard'].vendor === 'factory-registry' ||
    propertyOf(propertyOf(schema, '_zod'), 'optout') === 'optional'
  );
}

/** Returns whether a schema seems to validate without transforming, because its input and output JSON Schemas match. */
export function keepsItsInput(schema: Schema): boolean {
  const [input, output] = (['input', 'output'] as const).map((side) =>
    JSON.stringify(ownJsonSchema(schema, side, 'draft-2020-12')),
  );
  // A zod codec or pipe may transform a value and still have the same type on both sides.
  return input !== '{}' && input === output && zodTypeOf(schema) !== 'pipe';
}

const PLAIN_TYPE =
  /^(zod)?(string|number|boolean|bigint|date|array|tuple|record|(strict_|loose_)?object|enum|picklist|literal)$/i;

/** Returns whether a zod, valibot or yup schema declares a built-in type such as `string`, with no later transform. */
export function hasPlainType(schema: unknown): boolean {
  const type = propertyOf(propertyOf(schema, '_def'), 'typeName') ?? propertyOf(schema, 'type');
  // valibot's `pipe` lists a schema, and then the actions that run after the schema.
  const pipe = propertyOf(schema, 'pipe');
  const keepsType = (step: unknown): boolean =>
    propertyOf(step, 'kind') === 'schema'
      ? hasPlainType(step)
      : propertyOf(step, 'kind') !== 'transformation';
  return typeof type === 'string' && PLAIN_TYPE.test(type) && (!Array.isArray(pipe) || pipe.every(keepsType));
}
