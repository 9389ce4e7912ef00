import type { Schema } from '../../core/types';
import { isObject, propertyOf } from '../../core/values';
import { ownJsonSchema } from '../../schemas/own-json-schema';
import type { Dialect } from './dialects';
import { listIn, mapValues, type Keywords } from './fragment';

const HOLDS_DATA = /^(const|enum|default|examples?)$/;

/**
 * Returns the JSON Schema document of the data that `toPlain` writes for a Standard Schema. That data is valid input
 * for the schema, so this starts from the input's JSON Schema. But `toPlain` writes a value that has already been
 * parsed, so its defaults are filled in and its unknown keys are gone. `narrowed` adds those two facts.
 */
export function writtenJsonSchema(schema: Schema, dialect: Dialect): Keywords {
  const input = ownJsonSchema(schema, 'input', dialect, { datesAsText: true });
  return narrowed(input, ownJsonSchema(schema, 'output', dialect, { datesAsText: true }));
}

/**
 * Returns a stricter copy of the `input` JSON Schema. It walks the `input` and `output` schemas together, and makes two
 * changes to each object that has the same property names in both:
 * - A property with a default becomes required, if `output` requires it.
 * - `additionalProperties: false` is copied from `output`, unless `input` has that keyword already.
 *
 * For example, `page` in `z.object({ page: z.number().default(1) })` is optional in the input, and required here.
 */
function narrowed(input: Keywords, output: unknown): Keywords {
  const child = (value: unknown, counterpart: unknown): unknown => {
    if (Array.isArray(value))
      return value.length === propertyOf(counterpart, 'length')
        ? value.map((item, index) => child(item, propertyOf(counterpart, index)))
        : value;
    return isObject(value) ? narrowed(value as Keywords, counterpart) : value;
  };
  const result = mapValues(input, (value, keyword) => {
    const counterpart = propertyOf(output, keyword);
    if (keyword === 'properties' && isObject(value))
      return mapValues(value as Keywords, (property, key) => child(property, propertyOf(counterpart, key)));
    return HOLDS_DATA.test(keyword) ? value : child(value, counterpart);
  });
  const keys = Object.keys(input.properties ?? {});
  const outputKeys = Object.keys(propertyOf(output, 'properties') ?? {});
  // If the output has different keys, a codec has reshaped the object. `toPlain` writes the input's shape, so the
  // output's constraints do not apply.
  if (input.type !== 'object' || !isObject(output) || JSON.stringify(keys) !== JSON.stringify(outputKeys))
    return result;

  const [inputRequired, outputRequired] = [input, output as Keywords].map(
    (each) => new Set(listIn<string>(each, 'required')),
  );
  const defaulted = keys.filter(
    (key) =>
      outputRequired?.has(key) && propertyOf(propertyOf(input.properties, key), 'default') !== undefined,
  );
  if (defaulted.length) result.required = [...new Set([...(inputRequired ?? []), ...defaulted])];
  if (propertyOf(output, 'additionalProperties') === false) result.additionalProperties ??= false;
  return result;
}
