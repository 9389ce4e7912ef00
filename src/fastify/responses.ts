// Serializes a response with the token that the route declares for its status code, so that only the properties that
// the token declares are sent.
import type {
  FastifyInstance,
  FastifyReply,
  FastifySchema,
  FastifySerializerCompiler,
  preSerializationHookHandler,
  RouteOptions,
} from 'fastify';
import type { Token } from '../core/types';
import { assertToken } from '../errors/registration-error';
import type { Registry } from '../registry/registry';
import { responseSchemaFor } from '../registry/response-schema';
import { toPlain } from '../registry/to-plain';
import { internalError } from './errors';
import {
  hasResponseTokens,
  isMeantAsToken,
  mapTokens,
  mediaTypeOf,
  replaceResponses,
  responsesOf,
  schemasByMediaType,
  schemasIn,
} from './route-schema';

type Compiler = FastifySerializerCompiler<FastifySchema>;

/** Converts a value to JSON data. */
type Writer = (value: unknown) => unknown;

/** Sets up a route so that each response that is declared with a token is serialized with that token. */
export function writeResponses(app: FastifyInstance, route: RouteOptions, registry: Registry): void {
  if (isMeantAsToken(route.schema?.response)) {
    throw new TypeError(
      `The response of ${String(route.method)} ${route.url} needs a status: write response: { 200: token }`,
    );
  }
  const routeCompiler = route.serializerCompiler;
  const otherCompiler = (): Compiler | undefined => routeCompiler ?? app.serializerCompiler;
  const compiler = tokenCompiler(registry, otherCompiler);
  if (route.schema && hasResponseTokens(route.schema)) route.serializerCompiler = compiler;

  // Check the responses again in `app.after`, because the `onRoute` hooks of later plugins may add more of them.
  app.after(() => {
    const { schema = {} } = route;
    if (!hasResponseTokens(schema)) return;
    const onlyTokens = responsesOf(schema).every(([, each]) => schemasIn(each).every(isMeantAsToken));
    if (onlyTokens || otherCompiler()) {
      if (route.serializerCompiler === routeCompiler) route.serializerCompiler = compiler;
      return;
    }
    // The route mixes tokens and plain JSON Schemas. A route has only one serializer compiler, and ours cannot pass the
    // JSON Schemas on to Fastify's default compiler, which is not exposed. So use the default compiler for the whole
    // route, and convert the responses that have tokens to plain data in a `preSerialization` hook.
    if (route.serializerCompiler === compiler) delete route.serializerCompiler;
    route.preSerialization = [route.preSerialization ?? [], writingHook(schema, registry)].flat();
    replaceResponses(schema, withPlaceholders(schema, registry));
  });
}

/**
 * Returns a function that converts a response value to JSON data with `toPlain`, and throws an error of status 500 if
 * that fails. `responseSchemaFor` gives the same data, but also tracks its results so that they can be validated a
 * second time. Fastify never does that, so `toPlain` is enough.
 */
function writerFor(token: Token, registry: Registry): Writer {
  assertToken(token, 'Cannot make a response schema');
  return (value) => {
    try {
      return toPlain(token, value, { registry });
    } catch (thrown) {
      throw internalError(thrown);
    }
  };
}

function tokenCompiler(registry: Registry, otherCompiler: () => Compiler | undefined): Compiler {
  return (definition) => {
    const schema: unknown = definition.schema;
    if (isMeantAsToken(schema)) {
      const write = writerFor(schema, registry);
      return (value) => JSON.stringify(write(value));
    }
    // The schema is a plain JSON Schema. It comes from the route's responses, or from a call of
    // `reply.compileSerializationSchema`.
    const compile = otherCompiler();
    if (compile) return compile(definition);
    throw new TypeError(
      `Cannot compile a JSON Schema for ${definition.method} ${definition.url}, whose responses are all tokens. ` +
        'Give a token, or declare the JSON Schema under response',
    );
  };
}

/** Returns the route's responses with each token replaced by a JSON Schema, for Fastify's default serializer. */
function withPlaceholders(schema: FastifySchema, registry: Registry): object {
  const responses = responsesOf(schema).map(([status, response]) => {
    // `{}` lets any data through, which is safe because `writingHook` has already filtered the data. But Fastify's
    // default error handler skips that hook. So any status outside 1xx to 3xx needs the token's real JSON Schema.
    const placeholder = (token: Token): object =>
      /^[123]/.test(status)
        ? {}
        : responseSchemaFor(token, { registry })['~standard'].jsonSchema.output({ target: 'draft-07' });
    return [status, mapTokens(response, placeholder)] as const;
  });
  return Object.fromEntries(responses);
}

/**
 * Returns a `preSerialization` hook that converts a payload to plain data, if its response is declared with a token.
 */
function writingHook(schema: FastifySchema, registry: Registry): preSerializationHookHandler {
  const writerOrNone = (each: unknown): Writer | undefined =>
    isMeantAsToken(each) ? writerFor(each, registry) : undefined;
  const writersByStatus = new Map(
    responsesOf(schema).map(([status, response]) => {
      const schemas = [...(schemasByMediaType(response) ?? [['*/*', response] as const])];
      return [status.toLowerCase(), new Map(schemas.map(([type, each]) => [type, writerOrNone(each)]))];
    }),
  );

  /**
   * Finds the writer in the way that Fastify finds a serializer: by exact status, then by a range such as `2xx`, then
   * `default`, and within that status by media type.
   */
  function writerOf(reply: FastifyReply): Writer | undefined {
    const status = String(reply.statusCode);
    const writers =
      writersByStatus.get(status) ??
      writersByStatus.get(`${status.charAt(0)}xx`) ??
      writersByStatus.get('default');
    const mediaType = mediaTypeOf(reply.getHeader('content-type'));
    return writers?.get(writers.has(mediaType) ? mediaType : '*/*');
  }

  return function writeResponse(_request, reply, payload, done) {
    const write = writerOf(reply);
    done(null, write ? write(payload) : payload);
  };
}
