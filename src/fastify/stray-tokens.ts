// Finds a token inside a plain JSON Schema. Fastify would take the token for a schema that allows anything.
import type { FastifyInstance, FastifySchema, RouteOptions } from 'fastify';
import { isObject, propertyOf } from '../core/values';
import { isMeantAsToken, PART_NAMES, responsesOf, schemaOfPart, schemasIn } from './route-schema';

const SUBSCHEMA_KEYWORDS = [
  ...['properties', 'patternProperties', 'additionalProperties', 'items', 'prefixItems', 'additionalItems'],
  ...['allOf', 'anyOf', 'oneOf', 'then', 'else', 'definitions', '$defs'],
];

/** Throws if a part or a response of a route is no token but contains a token, as `{ id: Number }` does. */
export function refuseStrayTokens(app: FastifyInstance, route: RouteOptions, schema: FastifySchema): void {
  const check = (name: string, given: unknown): void => {
    if (!containsStrayToken(given)) return;
    throw new TypeError(
      `The ${name} of ${String(route.method)} ${route.url} has a token inside a plain object or array. ` +
        'Make the whole schema a token: write objectOf({ ... }) for an object, and listOf(...) for an array',
    );
  };
  // A compiler of the application's own may understand such a schema.
  if (!(route.validatorCompiler ?? app.validatorCompiler))
    for (const part of PART_NAMES) check(part, schemaOfPart(schema, part));
  if (!(route.serializerCompiler ?? app.serializerCompiler) && !isMeantAsToken(schema.response))
    for (const [status, response] of responsesOf(schema)) check(`response ${status}`, response);
}

function containsStrayToken(schema: unknown): boolean {
  const values = new Set(schemasIn(schema).filter((each) => !isMeantAsToken(each)));
  // A Set's iterator also visits what is added on the way.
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
  // Any other keyword may be the application's own, and may take a class or a function.
  return SUBSCHEMA_KEYWORDS.map((keyword) => propertyOf(value, keyword));
}
