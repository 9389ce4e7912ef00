// Serializes a response with the token that the route declares for its status code, so that only the properties that
// the token declares are sent.
import type { FastifyInstance, FastifySchema, FastifySerializerCompiler, RouteOptions } from 'fastify';
import type { Token } from '../core/types';
import { assertToken } from '../errors/registration-error';
import { whyNeverWritable } from '../json/writers/unwritable';
import { BaseRegistry } from '../registry/base-registry';
import type { Registry } from '../registry';
import { responseSchemaFor } from '../json/response-schema';
import { convertPayloads, write } from './payloads';
import {
  hasResponseTokens,
  isMeantAsToken,
  mapTokens,
  replaceResponses,
  responsesOf,
  schemasIn,
} from './route-schema';

type Compiler = FastifySerializerCompiler<FastifySchema>;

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
    warnIfUnwritable(app, route, responsesOf(schema), registry);
    const onlyTokens = responsesOf(schema).every(([, each]) => schemasIn(each).every(isMeantAsToken));
    convertPayloads(route, schema, registry);
    if (onlyTokens || otherCompiler()) {
      if (route.serializerCompiler === routeCompiler) route.serializerCompiler = compiler;
      return;
    }
    // The route mixes tokens and plain JSON Schemas. A route has only one serializer compiler, and ours cannot pass the
    // JSON Schemas on to Fastify's default compiler, which is not exposed. So use the default compiler for the whole
    // route. `convertPayloads` has by then turned the responses that have tokens into plain data.
    if (route.serializerCompiler === compiler) delete route.serializerCompiler;
    replaceResponses(schema, withPlaceholders(schema, registry));
  });
}

/** Warns at start-up about a token that would fail only after the handler has done its work, such as saving a row. */
function warnIfUnwritable(
  app: FastifyInstance,
  { method, url }: RouteOptions,
  responses: [status: string, schema: unknown][],
  registry: Registry,
): void {
  // Fastify adds a HEAD route for each GET route, which would repeat the warning.
  if (method === 'HEAD') return;
  // Wait until the server is ready, because tokens may still be registered after the route is added.
  app.addHook('onReady', (done) => {
    const { planner } = BaseRegistry.scopeOf(registry);
    for (const [status, response] of responses) {
      const tokens = status === '204' ? [] : schemasIn(response).filter(isMeantAsToken);
      const problem = tokens.map((token) => whyNeverWritable(token, planner)).find(Boolean);
      if (problem)
        console.warn(
          `factory-registry: Cannot write the response ${status} of ${String(method)} ${url}: ${problem}`,
        );
    }
    done();
  });
}

function tokenCompiler(registry: Registry, otherCompiler: () => Compiler | undefined): Compiler {
  return (definition) => {
    const schema: unknown = definition.schema;
    if (isMeantAsToken(schema)) {
      assertToken(schema, 'Cannot make a response schema');
      return (value) => JSON.stringify(write(schema, value, registry));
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
    // `{}` lets any data through, which is safe because the data is already filtered. But Fastify's default error
    // handler skips `convertPayloads`. So any status outside 1xx to 3xx needs the token's real JSON Schema.
    const placeholder = (token: Token): object => {
      const { jsonSchema } = responseSchemaFor(token, { registry })['~standard'];
      return /^[123]/.test(status) ? {} : jsonSchema.output({ target: 'draft-07' });
    };
    return [status, mapTokens(response, placeholder)] as const;
  });
  return Object.fromEntries(responses);
}
