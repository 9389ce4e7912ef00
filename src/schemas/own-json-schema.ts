// What a Standard Schema tells about itself, for the readers that describe it.
import type { Schema } from '../core/types';
import { propertyOf } from '../core/values';
import { resultFor } from './run-schema';

/**
 * Returns the JSON Schema that a schema gives through the Standard JSON Schema interface, or `{}` if it gives none.
 * With `datesAsText`, a date of zod is described as the text that `JSON.stringify` writes for it.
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
  // Not every library knows OpenAPI's dialect, and draft 7 is the nearest to that dialect.
  for (const each of typeof convert === 'function' ? [target, 'draft-07'] : []) {
    try {
      return {
        ...(convert as (options: object) => object).call(converter, { target: each, libraryOptions }),
      };
    } catch {
      // The standard tells a converter to throw for a schema or a target that it cannot describe.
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

/** Returns whether a schema may give `undefined` for an absent value. It runs the schema on `undefined`. */
export function mayReturnUndefined(schema: Schema): boolean {
  const result = resultFor(schema, undefined);
  if (result) return result.value === undefined;
  // A schema with an async check gives no result here, and a schema of this library is not run.
  return (
    schema['~standard'].vendor === 'factory-registry' ||
    propertyOf(propertyOf(schema, '_zod'), 'optout') === 'optional'
  );
}

/** Returns whether a schema appears only to check its input, because it describes its input and its output alike. */
export function keepsItsInput(schema: Schema): boolean {
  const [input, output] = (['input', 'output'] as const).map((side) =>
    JSON.stringify(ownJsonSchema(schema, side, 'draft-2020-12')),
  );
  // A codec of zod may have the same type on both sides.
  return input !== '{}' && input === output && zodTypeOf(schema) !== 'pipe';
}

const PLAIN_TYPE =
  /^(zod)?(string|number|boolean|bigint|date|array|tuple|record|(strict_|loose_)?object|enum|picklist|literal)$/i;

/** Returns whether a schema of zod, valibot or yup declares a type such as `string`, and has no transform after that. */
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
