// Describes the tokens of routes to @fastify/swagger.
import type { FastifySchema } from 'fastify';
import { cached } from '../core/cached';
import type { Token } from '../core/types';
import { propertyOf } from '../core/values';
import { metaOf } from '../json/schema/describer';
import { takesAbsent } from '../queries/takes-absent';
import { BaseRegistry } from '../registry/base-registry';
import type { Registry } from '../registry';
import { responseSchemaFor } from '../json/response-schema';
import { listOf } from '../tokens/list-of';
import { Components, type JsonSchema } from './components';
import { CORRECTIONS, correctOperations, type Corrections } from './operations';
import { registryIn } from './options';
import { asParameters, objectsAmong } from './parameters';
import { isMeantAsToken, mapTokens, PART_NAMES, responsesOf, withTokens } from './route-schema';

/**
 * Returns the options that make `@fastify/swagger` document tokens, in OpenAPI 3.0 or 3.1. Use them as in
 * `app.register(swagger, { openapi: {}, ...swaggerOptions() })`. Tokens are looked up in the option `registry`, or in
 * the central (default) registry if that option is not set.
 */
export function swaggerOptions(options?: { readonly registry?: Registry | undefined }): {
  transform: (route: { schema: FastifySchema; url: string }) => { schema: FastifySchema; url: string };
  transformObject: (document: object) => object;
} {
  const registry = registryIn(options, 'Cannot make the options of @fastify/swagger');
  const componentsByDocument = new WeakMap<object, Components>();

  function componentsOf(argument: object): Components {
    const document = propertyOf(argument, 'openapiObject') as JsonSchema | undefined;
    if (!document)
      throw new TypeError(
        'Tokens are documented in OpenAPI 3 only. Give @fastify/swagger the option openapi',
      );
    return cached(componentsByDocument, document, () => new Components(document));
  }

  return {
    transform: (route) => ({
      url: route.url,
      schema: describeRoute(withTokens(route.schema), route.url, registry, componentsOf(route)),
    }),
    transformObject(argument) {
      const document = componentsOf(argument).completeDocument();
      correctOperations(document);
      return document;
    },
  };
}

/** Returns a copy of a route's schema with a JSON Schema in place of each token. */
function describeRoute(
  schema: FastifySchema,
  url: string,
  registry: Registry,
  components: Components,
): FastifySchema {
  if (propertyOf(schema, 'hide')) return schema;
  const { target } = components;
  const { planner } = BaseRegistry.scopeOf(registry);
  const describeInput = (token: Token): JsonSchema =>
    components.adopt(registry.jsonSchemaFor(token, { target }));
  const describeOutput = (token: Token): JsonSchema =>
    components.adopt(responseSchemaFor(token, { registry })['~standard'].jsonSchema.output({ target }));

  /**
   * Returns the JSON Schema of a body or a response. If the token has a `meta.id`, the result is a `$ref` to the
   * component of that name.
   */
  function describeWhole(token: Token, describe: (token: Token) => JsonSchema): JsonSchema {
    const { id, description } = metaOf(token, planner.resolve(token).definition) ?? {};
    if (id === undefined) return describe(token);
    // The root of a generated JSON Schema is always inline, but a nested object with an id becomes a `$ref`. To get
    // that `$ref`, describe a list of the token and take its `items`.
    return {
      ...(describe(listOf(token)).items as JsonSchema),
      ...(description !== undefined && { description }),
    };
  }

  const described = { ...schema };
  for (const part of PART_NAMES) {
    const given = schema[part];
    if (part === 'body') described.body = mapTokens(given, (token) => describeWhole(token, describeInput));
    else if (isMeantAsToken(given))
      described[part] = asParameters(describeInput(given), components, part === 'params' ? url : '');
  }
  if (schema.response) {
    described.response = Object.fromEntries(
      responsesOf(schema).map(([status, response]) => [
        status,
        // Fastify sends no body with status 204. The type `null` makes @fastify/swagger document no body either.
        mapTokens(response, (token) =>
          status === '204' ? { type: 'null' } : describeWhole(token, describeOutput),
        ),
      ]),
    );
  }
  const corrections: Corrections = {
    bodyIsOptional: isMeantAsToken(schema.body) && takesAbsent(schema.body, planner),
    queryObjects: isMeantAsToken(schema.querystring) ? objectsAmong(described.querystring, components) : [],
  };
  const needsCorrections = corrections.bodyIsOptional || corrections.queryObjects.length > 0;
  return { ...described, ...(needsCorrections && { [CORRECTIONS]: corrections }) };
}
