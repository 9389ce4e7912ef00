// Tokens as the schemas of Fastify's routes. It knows nothing of this service, so it can be copied as it is.
import swagger from '@fastify/swagger';
import { fromText, registry, type OutputOf, type Registry, type Token } from 'factory-registry';
import type { FastifyInstance, FastifyRequest, FastifySchema, FastifyTypeProvider } from 'fastify';

/** For `withTypeProvider`: a part of a request, and an answer, have the type that their token builds. */
export interface TokenTypes extends FastifyTypeProvider {
  readonly validator: this['schema'] extends Token ? OutputOf<this['schema']> : unknown;
  readonly serializer: this['schema'] extends Token ? OutputOf<this['schema']> : unknown;
}

const PARTS = ['params', 'querystring', 'headers', 'body'];

/** Fastify's types allow any value as a schema. The registry refuses one that is no token. */
const tokensIn = (schemas: unknown): [string, Token][] =>
  Object.entries<Token>({ ...(schemas ? schemas : {}) });
const partsIn = (schema: unknown): [string, Token][] =>
  tokensIn(schema).filter(([part]) => PARTS.includes(part));

/** Builds the parts of each request in the scope that `scopeFor` makes, and disposes that with the answer. */
export function buildRequests(app: FastifyInstance, scopeFor: (request: FastifyRequest) => Registry): void {
  const scopes = new WeakMap<FastifyRequest, Registry>();
  // Fastify takes an async validator's promise for pass or fail, and drops its value. So a hook does the work.
  app.setValidatorCompiler(() => () => true);
  app.setSerializerCompiler(() => (answer) => JSON.stringify(answer));

  app.addHook('preValidation', async (request, reply) => {
    const gone = new AbortController();
    reply.raw.once('close', () => {
      gone.abort(Object.assign(new Error('the client has gone'), { statusCode: 400 }));
    });
    for (const [part, token] of partsIn(request.routeOptions.schema)) {
      const scope = scopes.get(request) ?? scopeFor(request);
      scopes.set(request, scope);
      const name = part === 'querystring' ? 'query' : part;
      const building: Token = part === 'body' ? token : fromText(token);
      Reflect.set(request, name, await scope.buildAsync(building, Reflect.get(request, name), gone));
    }
  });
  app.addHook('onSend', async (request) => {
    await scopes.get(request)?.dispose();
  });
}

/** Serves the OpenAPI document of the routes that are added after it, at /openapi.json. */
export async function documentRoutes(app: FastifyInstance, title: string, version: string): Promise<void> {
  // @fastify/swagger drops a route's own definitions, so they are moved to the document's components.
  const schemas = {};
  const describe = (side: 'input' | 'output', tokens: [string, Token][]): FastifySchema => {
    const described = tokens.map(([name, token]): [string, object] => {
      const json = registry.schemaFor(token)['~standard'].jsonSchema[side]({ target: 'openapi-3.0' });
      const { definitions = {}, ...schema } = json;
      const moved = JSON.stringify(definitions).replaceAll('"#/definitions/', '"#/components/schemas/');
      Object.assign(schemas, JSON.parse(moved));
      return [name, schema];
    });
    return Object.fromEntries(described);
  };
  await app.register(swagger, {
    openapi: { info: { title, version } },
    transform: ({ schema, url }) => {
      const response = describe('output', tokensIn({ ...schema }.response));
      return { url, schema: { ...schema, ...describe('input', partsIn(schema)), response } };
    },
    transformObject: (made) => ({
      ...('openapiObject' in made && made.openapiObject),
      components: { schemas },
    }),
  });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());
}
