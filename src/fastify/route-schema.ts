// Finds the tokens in the `schema` of a route, where they may stand beside plain JSON Schemas.
import type { FastifySchema } from 'fastify';
import { isForeignKey, isToken } from '../core/inspect';
import type { Token } from '../core/types';
import { isObject, propertyOf } from '../core/values';

/** The parts of a request, in the order in which Fastify validates them. */
export const PART_NAMES = ['params', 'body', 'querystring', 'headers'] as const;

export type PartName = (typeof PART_NAMES)[number];

/** Under this key a prepared schema keeps what the route declared with tokens, for the OpenAPI document. */
const DECLARED = Symbol('factory-registry.declared');

/** Whether a schema is meant as a token. A key of another installed copy counts, so that it gets its own error. */
export function isMeantAsToken(schema: unknown): schema is Token {
  return isToken(schema) || isForeignKey(schema);
}

/** Returns the schema of a part. Fastify takes `query` for `querystring`. */
export function schemaOfPart(schema: FastifySchema, part: PartName): unknown {
  return schema[part] ?? (part === 'querystring' ? propertyOf(schema, 'query') : undefined);
}

/** Returns the schema of each media type, if a body or a response has the form `{ content: { [type]: { schema } } }`. */
export function schemasByMediaType(schema: unknown): Map<string, unknown> | undefined {
  const content = isMeantAsToken(schema) ? undefined : propertyOf(schema, 'content');
  if (!isObject(content)) return undefined;
  return new Map(Object.entries(content).map(([type, media]) => [type, propertyOf(media, 'schema')]));
}

/** Returns the media type of a `content-type` header, without its parameters. */
export function mediaTypeOf(header: unknown): string {
  return typeof header === 'string' ? (header.split(';', 1)[0] ?? '').trim().toLowerCase() : '';
}

/** Returns the schemas that a part or a response consists of: itself, or one for each media type. */
export function schemasIn(schema: unknown): unknown[] {
  return [...(schemasByMediaType(schema)?.values() ?? [schema])];
}

export function hasTokens(schema: unknown): boolean {
  return schemasIn(schema).some(isMeantAsToken);
}

export function responsesOf({ response }: FastifySchema): [status: string, schema: unknown][] {
  return isObject(response) ? Object.entries(response) : [];
}

export function hasResponseTokens(schema: FastifySchema): boolean {
  return isMeantAsToken(schema.response) || responsesOf(schema).some(([, each]) => hasTokens(each));
}

/** Returns a part or a response with `replace` applied to each token. A media type that gets `undefined` is dropped. */
export function mapTokens(schema: unknown, replace: (token: Token) => unknown): unknown {
  if (isMeantAsToken(schema)) return replace(schema);
  if (!hasTokens(schema)) return schema;
  const { content } = schema as { content: Record<string, { schema: unknown }> };
  const replaced = Object.entries(content)
    .map(([type, media]) => [type, { ...media, schema: mapTokens(media.schema, replace) }] as const)
    .filter(([, media]) => media.schema !== undefined);
  return replaced.length ? { ...(schema as object), content: Object.fromEntries(replaced) } : undefined;
}

/** Returns a copy of a route's schema that leaves Fastify only the plain JSON Schemas of the request to validate. */
export function withoutRequestTokens(schema: FastifySchema): FastifySchema {
  const declared: FastifySchema = {};
  const prepared = { ...schema, [DECLARED]: declared };
  for (const part of PART_NAMES) {
    const given = schemaOfPart(schema, part);
    if (!hasTokens(given)) continue;
    declared[part] = given;
    // Fastify warns of a part that is present and undefined.
    Reflect.deleteProperty(prepared, schema[part] === given ? part : 'query');
    const plain = mapTokens(given, () => undefined);
    if (plain) prepared[part] = plain;
  }
  return prepared;
}

/** Changes the responses that Fastify compiles from a prepared schema, and keeps the declared ones. */
export function replaceResponses(schema: FastifySchema, response: object): void {
  Object.assign(propertyOf(schema, DECLARED) ?? {}, { response: schema.response });
  schema.response = response;
}

export function isPrepared(schema: FastifySchema): boolean {
  return DECLARED in schema;
}

/** Returns a route's schema with its tokens back in place. */
export function withTokens(schema: FastifySchema | undefined): FastifySchema {
  return { ...schema, ...(propertyOf(schema, DECLARED) as FastifySchema | undefined) };
}
