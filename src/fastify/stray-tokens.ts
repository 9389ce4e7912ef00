// Detects a token that is nested inside a plain object or JSON Schema. Fastify would treat such a token as a schema
// that allows anything, so the value would silently go unchecked.
import type { FastifyInstance, FastifySchema, RouteOptions } from 'fastify';
import { isObject, propertyOf } from '../core/values';
import { isMeantAsToken, PART_NAMES, responsesOf, schemaOfPart, schemasIn } from './route-schema';

const SUBSCHEMA_KEYWORDS = [
  ...['properties', 'patternProperties', 'additionalProperties', 'items', 'prefixItems', 'additionalItems'],
  ...['allOf', 'anyOf', 'oneOf', 'then', 'else', 'definitions', '$defs'],
];

/**
 * Throws if the schema of a request part or a response is not a token itself, but contains one. An example is
 * `body: { id: Number }`, which should be `body: objectOf({ id: Number })`.
 */
export function refuseStrayTokens(app: FastifyInstance, route: RouteOptions, schema: FastifySchema): void {
  const check = (name: string, given: unknown): void => {
    if (!containsStrayToken(given)) return;
    throw new TypeError(
      `The ${name} of ${String(route.method)} ${route.url} has a token inside a plain object or array. ` +
        'Make the whole schema a token: write objectOf({ ... }) for an object, and listOf(...) for an array',
    );
  };
  // Skip the check if the application has set its own compiler, because that compiler may support such a schema.
  if (!(route.validatorCompiler ?? app.validatorCompiler))
    for (const part of PART_NAMES) check(part, schemaOfPart(schema, part));
  if (!(route.serializerCompiler ?? app.serializerCompiler) && !isMeantAsToken(schema.response))
    for (const [status, response] of responsesOf(schema)) check(`response ${status}`, response);
}

function containsStrayToken(schema: unknown): boolean {
  const values = new Set(schemasIn(schema).filter((each) => !isMeantAsToken(each)));
  // A Set's iterator also visits the items that the loop adds.
  for (const value of values) {
    if (isMeantAsToken(value)) return true;
    for (const inner of possibleSchemasIn(value)) values.add(inner);
  }
  return false;
}

function possibleSchemasIn(value: unknown): unknown[] {
  if (!isObject(value) || propertyOf(value, 'isFluentSchema')) return [];
  const isJsonSchema = [propertyOf(value, 'type')].flat().every((type) => typeof type === 'string');
  if (!isJsonSchema) return Object.values(value);
  // Search only the keywords that hold subschemas. Any other keyword may be a custom one whose value is legitimately a
  // class or a function, which would look like a token.
  return SUBSCHEMA_KEYWORDS.map((keyword) => propertyOf(value, keyword));
}
