import type { Schema } from '../core/types';
import { propertyOf } from '../core/values';

/** The JSON Schema that a schema gives of itself, by the Standard JSON Schema interface. It is `{}` if it gives none. */
export function ownJsonSchema(
  schema: Schema,
  side: 'input' | 'output',
  target: string,
): Record<string, unknown> {
  const converter = propertyOf(schema['~standard'], 'jsonSchema');
  const convert = propertyOf(converter, side);
  // By default zod throws for a whole schema if one part, such as a transform, has no JSON Schema.
  const libraryOptions = schema['~standard'].vendor === 'zod' ? { unrepresentable: 'any' } : undefined;
  // Not every library knows OpenAPI's dialect, and the older draft is the nearest to it.
  for (const each of typeof convert === 'function' ? [target, 'draft-07'] : []) {
    try {
      return {
        ...(convert as (options: object) => object).call(converter, { target: each, libraryOptions }),
      };
    } catch {
      // The standard has it throw for what it cannot describe.
    }
  }
  return {};
}
