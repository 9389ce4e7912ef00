// Finds and replaces the tokens in a route's `schema` option, which may mix tokens and plain JSON Schemas.
import type { FastifySchema } from 'fastify';
import { isForeignKey, isToken } from '../core/inspect';
import type { Token } from '../core/types';
import { isObject, isPlainObject, propertyOf } from '../core/values';

/** The parts of a request, in the order in which Fastify validates them. */
export const PART_NAMES = ['params', 'body', 'querystring', 'headers'] as const;

export type PartName = (typeof PART_NAMES)[number];

/**
 * The plugin removes tokens from the route's schema before Fastify compiles it. The original tokens are kept in the
 * schema under this key, because the OpenAPI document is generated from them.
 */
const DECLARED = Symbol('factory-registry.declared');

/**
 * Returns whether the user meant this schema as a token. A key from another installed copy of this library counts too,
 * so that it is refused with a specific error instead of being treated as a JSON Schema.
 */
export function isMeantAsToken(schema: unknown): schema is Token {
  return (isToken(schema) && !isGeneratedJsonSchema(schema)) || isForeignKey(schema);
}

/** Recognizes a result of `z.toJSONSchema`, which is plain data with a hidden `~standard` property. */
function isGeneratedJsonSchema(schema: object): boolean {
  return isPlainObject(schema) && Object.getOwnPropertyDescriptor(schema, '~standard')?.enumerable === false;
}

/** Returns the schema of one part of the request. Fastify accepts `query` as an alias of `querystring`. */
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

/** Returns the schema of each media type if `schema` has the form `{ content: … }`, and otherwise `[schema]`. */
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

/**
 * Returns the schema of a request part or a response, with each token replaced by `replace(token)`. In the form
 * `{ content: … }`, a media type is dropped if `replace` returns `undefined` for its token.
 */
export function mapTokens(schema: unknown, replace: (token: Token) => unknown): unknown {
  if (isMeantAsToken(schema)) return replace(schema);
  if (!hasTokens(schema)) return schema;
  const { content } = schema as { content: Record<string, { schema: unknown }> };
  const replaced = Object.entries(content)
    .map(([type, media]) => [type, { ...media, schema: mapTokens(media.schema, replace) }] as const)
    .filter(([, media]) => media.schema !== undefined);
  return replaced.length ? { ...(schema as object), content: Object.fromEntries(replaced) } : undefined;
}

/**
 * Returns a copy of a route's schema without the tokens for the params, body, query and headers, so that Fastify
 * validates only the plain JSON Schemas. `withTokens` restores the tokens.
 */
export function withoutRequestTokens(schema: FastifySchema): FastifySchema {
  const declared: FastifySchema = {};
  const prepared = { ...schema, [DECLARED]: declared };
  for (const part of PART_NAMES) {
    const given = schemaOfPart(schema, part);
    if (!hasTokens(given)) continue;
    declared[part] = given;
    // Delete the key instead of setting it to `undefined`, because Fastify logs a warning for an undefined schema.
    Reflect.deleteProperty(prepared, schema[part] === given ? part : 'query');
    const plain = mapTokens(given, () => undefined);
    if (plain) prepared[part] = plain;
  }
  return prepared;
}

/**
 * Replaces `schema.response`, and saves the original responses so that `withTokens` can restore them. `schema` must be
 * a result of `withoutRequestTokens`.
 */
export function replaceResponses(schema: FastifySchema, response: object): void {
  Object.assign(propertyOf(schema, DECLARED) ?? {}, { response: schema.response });
  schema.response = response;
}

export function isPrepared(schema: FastifySchema): boolean {
  return DECLARED in schema;
}

/** Returns a copy of a route's schema as the user declared it, with the tokens that the plugin had removed. */
export function withTokens(schema: FastifySchema | undefined): FastifySchema {
  return { ...schema, ...(propertyOf(schema, DECLARED) as FastifySchema | undefined) };
}
