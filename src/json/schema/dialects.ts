// The versions of JSON Schema that a document can be written in. The public API calls a dialect a `target`.
import { filterKeywords, typesIn, type Keywords } from './fragment';

export const DIALECTS = {
  'draft-2020-12': { $schema: 'https://json-schema.org/draft/2020-12/schema', definitions: '$defs' },
  'draft-07': { $schema: 'http://json-schema.org/draft-07/schema#', definitions: 'definitions' },
  'openapi-3.0': { $schema: undefined, definitions: 'definitions' },
};

export type Dialect = keyof typeof DIALECTS;

export function isDialect(value: unknown): value is Dialect {
  return typeof value === 'string' && Object.hasOwn(DIALECTS, value);
}

/** Translates the keywords of one schema from draft 2020-12. Its subschemas must be translated already. */
export function inDialect(keywords: Keywords, dialect: Dialect): Keywords {
  if (dialect === 'draft-2020-12') return keywords;
  const { prefixItems, ...others } = keywords;
  if (dialect === 'openapi-3.0') return inOpenApi(others);
  return prefixItems ? { ...others, items: prefixItems } : others;
}

const NOT_IN_OPENAPI = /^(const|examples|propertyNames|patternProperties|additionalItems|\$comment)$/;

/**
 * Translates one schema to OpenAPI 3.0, which has no tuples, no list of types and no type `null`, and which requires
 * `items` in every array schema.
 */
function inOpenApi(keywords: Keywords): Keywords {
  const result = { ...filterKeywords(keywords, (keyword) => !NOT_IN_OPENAPI.test(keyword)) };
  const types = typesIn(keywords);
  if ('const' in keywords) result.enum = [keywords.const];
  if (Array.isArray(keywords.examples) && keywords.examples.length) result.example ??= keywords.examples[0];
  // OpenAPI 3.0 has no `patternProperties`, so that keyword was removed above. Remove `additionalProperties` too, or it
  // would now apply to the keys that the patterns used to match.
  if (keywords.patternProperties) delete result.additionalProperties;
  if (types.includes('array') && (!result.items || Array.isArray(result.items))) result.items = {};
  for (const [exclusive, bound] of [
    ['exclusiveMinimum', 'minimum'],
    ['exclusiveMaximum', 'maximum'],
  ] as const) {
    if (typeof result[exclusive] === 'number')
      Object.assign(result, { [bound]: result[exclusive], [exclusive]: true });
  }
  if (!types.length) return result;
  const nullable = types.includes('null') && { nullable: true };
  const members = types.filter((type) => type !== 'null').map((type) => ({ ...result, type, ...nullable }));
  if (members.length > 1) return { anyOf: members };
  return members[0] ?? { ...result, type: 'string', nullable: true, enum: [null] };
}
