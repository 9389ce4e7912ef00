// Describes the tokens of routes to @fastify/swagger.
import type { FastifySchema } from 'fastify';
import type { Token } from '../core/types';
import { propertyOf } from '../core/values';
import type { Registry } from '../registry/registry';
import { responseSchemaFor } from '../registry/response-schema';
import { Components, type JsonSchema } from './components';
import { registryIn } from './options';
import { asParameters } from './parameters';
import { isMeantAsToken, mapTokens, PART_NAMES, responsesOf, withTokens } from './route-schema';

/**
 * Returns the options with which `@fastify/swagger` documents tokens, in OpenAPI 3.0 or 3.1. Spread them beside
 * `openapi`. It uses the central registry unless it is given one.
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
    const components = componentsByDocument.get(document) ?? new Components(document);
    componentsByDocument.set(document, components);
    return components;
  }

  return {
    transform: (route) => ({
      url: route.url,
      schema: describeRoute(withTokens(route.schema), route.url, registry, componentsOf(route)),
    }),
    transformObject: (argument) => componentsOf(argument).completeDocument(),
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
  const describeInput = (token: Token): JsonSchema =>
    components.adopt(registry.jsonSchemaFor(token, { target }));
  const describeResponse = (token: Token): JsonSchema =>
    components.adopt(responseSchemaFor(token, { registry })['~standard'].jsonSchema.output({ target }));

  const described = { ...schema };
  for (const part of PART_NAMES) {
    const given = schema[part];
    if (part === 'body') described.body = mapTokens(given, describeInput);
    else if (isMeantAsToken(given))
      described[part] = asParameters(describeInput(given), components, part === 'params' ? url : '');
  }
  if (schema.response) {
    described.response = Object.fromEntries(
      responsesOf(schema).map(([status, response]) => [status, mapTokens(response, describeResponse)]),
    );
  }
  return described;
}
