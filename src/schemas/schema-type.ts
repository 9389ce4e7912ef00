// Reads the type that a schema of zod, valibot or yup declares. A schema of any other library has no known type.
import { propertyOf } from '../core/values';

/** Returns the object in which zod 3 (`_def`) or zod 4 (`def`) keeps a schema's type and inner schemas. */
export function zodDefinitionOf(schema: unknown): unknown {
  return propertyOf(schema, 'def') ?? propertyOf(schema, '_def');
}

/** Returns the type of a schema in lower case, such as `string` or `object`, or `''` if the type is not known. */
export function typeOf(schema: unknown): string {
  const definition = zodDefinitionOf(schema) ?? schema;
  const type = propertyOf(definition, 'typeName') ?? propertyOf(definition, 'type');
  return typeof type === 'string' ? type.replace(/^Zod/, '').toLowerCase() : '';
}

const PLAIN_TYPE =
  /^(string|number|boolean|bigint|date|array|tuple|record|(strict_|loose_)?object|enum|picklist|literal)$/;

/** Returns whether a schema declares a built-in type such as `string`, with no later transform. */
export function hasPlainType(schema: unknown): boolean {
  // A valibot schema made by `v.pipe` has the array `pipe`: the base schema, followed by the steps that run after it.
  const pipe = propertyOf(schema, 'pipe');
  const keepsType = (step: unknown): boolean =>
    propertyOf(step, 'kind') === 'schema'
      ? hasPlainType(step)
      : propertyOf(step, 'kind') !== 'transformation';
  return PLAIN_TYPE.test(typeOf(schema)) && (!Array.isArray(pipe) || pipe.every(keepsType));
}
