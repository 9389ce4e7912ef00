// Inspects a user's Standard Schema, such as a zod or valibot schema, for JSON Schema generation and `toPlain`.
import type { Schema } from '../core/types';
import { propertyOf } from '../core/values';
import { resultFor } from './run-schema';
import { typeOf } from './schema-type';
import { zod4TypesIn } from './zod';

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
  // By default zod throws if any part of a schema, such as a transform, has no JSON Schema. `unrepresentable: 'any'`
  // makes zod describe that part as `{}` instead.
  const libraryOptions =
    schema['~standard'].vendor === 'zod'
      ? { unrepresentable: 'any', ...(datesAsText && { override: describeZodDate }) }
      : undefined;
  // If `target` fails, try draft 7. Not every library supports OpenAPI's dialect, and draft 7 is the most similar.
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
  if (typeOf(zodSchema) === 'date') Object.assign(jsonSchema, { type: 'string', format: 'date-time' });
}

/**
 * Returns whether a schema may output `undefined` for an absent value. To find out, it runs the schema on `undefined`.
 */
export function mayReturnUndefined(schema: Schema): boolean {
  const result = resultFor(schema, undefined);
  if (result) return result.value === undefined;
  // Usually no result means that the schema refuses `undefined`. But `resultFor` also has no result for a schema from
  // this library or a schema with an async check. Assume that the former may return `undefined`. For the latter, use
  // zod's own flag for an optional output.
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
  // Exclude zod's codecs, pipes and transforms. They may change a value although their two JSON Schemas match.
  return (
    input !== '{}' &&
    input === output &&
    typeOf(schema) !== 'pipe' &&
    !zod4TypesIn(schema, true).has('transform')
  );
}
