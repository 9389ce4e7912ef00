// Writes a response through the token of its status, so that only what the token declares is sent.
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

/** Sets up a route to write the responses that have tokens. */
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

  // By then the onRoute hooks of later plugins have added their responses.
  app.after(() => {
    const { schema = {} } = route;
    if (!hasResponseTokens(schema)) return;
    const onlyTokens = responsesOf(schema).every(([, each]) => schemasIn(each).every(isMeantAsToken));
    if (onlyTokens || otherCompiler()) {
      if (route.serializerCompiler === routeCompiler) route.serializerCompiler = compiler;
      return;
    }
    // A route has one compiler, and Fastify does not expose its default one to delegate the plain JSON Schemas to. So
    // the route goes back to the default compiler, and a hook gives it data that the token has already written.
    if (route.serializerCompiler === compiler) delete route.serializerCompiler;
    route.preSerialization = [route.preSerialization ?? [], writingHook(schema, registry)].flat();
    replaceResponses(schema, withPlaceholders(schema, registry));
  });
}

/** Returns a function that writes what `responseSchemaFor` does. It calls `toPlain`, since Fastify never validates data twice. */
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
    // This is reached by `reply.compileSerializationSchema` too.
    const compile = otherCompiler();
    if (compile) return compile(definition);
    throw new TypeError(
      `Cannot compile a JSON Schema for ${definition.method} ${definition.url}, whose responses are all tokens. ` +
        'Give a token, or declare the JSON Schema under response',
    );
  };
}

/** Returns the responses with a JSON Schema in place of each token. */
function withPlaceholders(schema: FastifySchema, registry: Registry): object {
  const responses = responsesOf(schema).map(([status, response]) => {
    // Fastify's default error handler skips the hook, so a status that can carry an error needs the real schema.
    const placeholder = (token: Token): object =>
      /^[123]/.test(status)
        ? {}
        : responseSchemaFor(token, { registry })['~standard'].jsonSchema.output({ target: 'draft-07' });
    return [status, mapTokens(response, placeholder)] as const;
  });
  return Object.fromEntries(responses);
}

function writingHook(schema: FastifySchema, registry: Registry): preSerializationHookHandler {
  const writerOrNone = (each: unknown): Writer | undefined =>
    isMeantAsToken(each) ? writerFor(each, registry) : undefined;
  const writersByStatus = new Map(
    responsesOf(schema).map(([status, response]) => {
      const schemas = [...(schemasByMediaType(response) ?? [['*/*', response] as const])];
      return [status.toLowerCase(), new Map(schemas.map(([type, each]) => [type, writerOrNone(each)]))];
    }),
  );

  /** Chooses as Fastify chooses a serializer. */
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
