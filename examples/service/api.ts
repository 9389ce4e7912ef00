import swagger from '@fastify/swagger';
import {
  BuildError,
  fromParts,
  listOf,
  objectOf,
  optional,
  provide,
  Registry,
  service,
} from 'factory-registry';
import { fastifyRegistry, swaggerOptions, type TokenTypeProvider } from 'factory-registry/fastify';
import Fastify, { type FastifyError, type onRequestHookHandler } from 'fastify';
import { inject } from 'tsyringe';
import { Database } from './database';
import { fields, Order, Receipt } from './order';
import { OrderStore } from './order-store';
import { Log, TENANT } from './services';

const Search = objectOf({ reference: optional(listOf(String)), store: service(OrderStore) });
const Params = objectOf({ id: String, store: service(OrderStore) });
const Patch = objectOf(fields, { partial: true });

/** The routes. `Server` makes them listen on a port. */
@provide()
export class Api {
  readonly app = Fastify().withTypeProvider<TokenTypeProvider>();

  constructor(
    @inject(Database) private readonly database: Database,
    @inject(Log) private readonly log: Log,
    // The registry that starts this service, and so the parent of each request's scope.
    @inject(Registry) private readonly registry: Registry,
  ) {}

  async start(): Promise<void> {
    const { app, database, log } = this;
    await app.register(fastifyRegistry, { registry: this.registry });
    await app.register(swagger, {
      openapi: { info: { title: 'Orders', version: '1' } },
      ...swaggerOptions(),
    });
    app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());

    // A real service would take the tenant from the caller's credentials.
    const onRequest: onRequestHookHandler = ({ headers: { 'x-tenant': tenant }, scope }, reply, done) => {
      scope.container.registerInstance(TENANT, tenant);
      if (typeof tenant === 'string' && database.hasTenant(tenant)) done();
      else reply.code(400).send({ error: 'the header x-tenant must name a tenant' });
    };

    // Each handler returns the promise of its transaction, so the response is sent only after the commit.
    const create = { body: Order, response: { 201: Receipt } };
    app.post('/orders', { onRequest, schema: create }, ({ body, scope }, reply) => {
      reply.code(201);
      return database.transaction(() => scope.container.resolve(OrderStore).save(body));
    });

    const search = { querystring: Search, response: { 200: listOf(Receipt) } };
    app.get('/orders', { onRequest, schema: search }, ({ query }) =>
      database.transaction(() =>
        query.store.all().filter(({ reference }) => query.reference?.includes(reference) ?? true),
      ),
    );

    const change = { params: Params, body: Patch, response: { 200: Receipt } };
    app.patch('/orders/:id', { onRequest, schema: change }, (request) =>
      database.transaction(async () => {
        const { id, store } = request.params;
        return store.save(await request.buildInput(fromParts(Receipt, store.get(id)), request.body));
      }),
    );

    app.setErrorHandler<FastifyError>((error, _request, reply) => {
      const issues = error.validation?.map(({ params, message }) => ({ path: params.path, message }));
      if (issues) return reply.code(400).send({ error: 'the order is not valid', issues });
      // Fastify's own errors, as for a body that is no JSON, bring their status.
      const status = error.statusCode ?? 500;
      if (status < 500) return reply.code(status).send({ error: error.message });
      log.error(error.cause instanceof BuildError ? error.cause : error);
      return reply.code(500).send({ error: 'internal error' });
    });
  }
}
