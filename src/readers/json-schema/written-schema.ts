import type { Schema } from '../../core/types';
import { isObject, propertyOf } from '../../core/values';
import { ownJsonSchema } from '../../schemas/own-json-schema';
import type { Dialect } from './dialects';
import { listIn, mapValues, type Keywords } from './fragment';

const HOLDS_DATA = /^(const|enum|default|examples?)$/;

/**
 * Returns the JSON Schema document of the data that `toPlain` writes for a Standard Schema. That data is an input of
 * the schema, but it is made from an output: it has every default, and no key that the schema strips.
 */
export function writtenJsonSchema(schema: Schema, dialect: Dialect): Keywords {
  const input = ownJsonSchema(schema, 'input', dialect, { datesAsText: true });
  return narrowed(input, ownJsonSchema(schema, 'output', dialect, { datesAsText: true }));
}

/**
 * Returns the input's schema with the required defaults and closed objects of the output's, where both have one
 * structure.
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
  // An output with other keys comes from a codec, and says nothing about the encoded data.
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
