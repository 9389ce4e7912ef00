import swagger from '@fastify/swagger';
import { BuildError, fromParts, listOf, objectOf, optional, registry, service } from 'factory-registry';
import { fastifyRegistry, swaggerOptions, type TokenTypeProvider } from 'factory-registry/fastify';
import Fastify, { type FastifyError, type FastifyInstance, type onRequestHookHandler } from 'fastify';
import { fields, Order, Receipt } from './order';
import { Database, TENANT } from './services';

registry.configure({ strict: true }).use(Order);

const Search = objectOf({ reference: optional(listOf(String)), tenant: service<string>(TENANT) });
const Params = objectOf({ id: String, tenant: service<string>(TENANT) });
const Patch = objectOf(fields, { partial: true });

export async function createApp(log: (error: unknown) => void): Promise<FastifyInstance> {
  // The root has no tenant, so the wiring is checked as a request will see it.
  await using probe = registry.createScope();
  probe.container.registerInstance(TENANT, 'start-up');
  probe.validate();
  const database = registry.container.resolve(Database);
  const app = Fastify().withTypeProvider<TokenTypeProvider>();
  await app.register(fastifyRegistry);
  await app.register(swagger, { openapi: { info: { title: 'Orders', version: '1' } }, ...swaggerOptions() });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());

  // A real service would take the tenant from the caller's credentials.
  const onRequest: onRequestHookHandler = ({ headers: { 'x-tenant': tenant }, scope }, reply, done) => {
    scope.container.registerInstance(TENANT, tenant);
    if (typeof tenant === 'string' && database.hasTenant(tenant)) done();
    else reply.code(400).send({ error: 'the header x-tenant must name a tenant' });
  };

  const create = { body: Order, response: { 201: Receipt } };
  app.post('/orders', { onRequest, schema: create }, ({ body, scope }, reply) => {
    reply.code(201).send(database.save(scope.build(fromParts(Receipt), body)));
  });

  const search = { querystring: Search, response: { 200: listOf(Receipt) } };
  app.get('/orders', { onRequest, schema: search }, ({ query }) =>
    database.ordersOf(query.tenant).filter(({ reference }) => query.reference?.includes(reference) ?? true),
  );

  const change = { params: Params, body: Patch, response: { 200: Receipt } };
  app.patch('/orders/:id', { onRequest, schema: change }, async (request) => {
    const order = database.ordersOf(request.params.tenant).find(({ id }) => id === request.params.id);
    if (!order) throw Object.assign(new Error('there is no such order'), { statusCode: 404 });
    return database.save(await request.buildInput(fromParts(Receipt, order), request.body));
  });

  app.setErrorHandler<FastifyError>((error, _request, reply) => {
    const issues = error.validation?.map(({ params, message }) => ({ path: params.path, message }));
    if (issues) return reply.code(400).send({ error: 'the order is not valid', issues });
    // Fastify's own errors, as for a body that is no JSON, bring their status.
    const status = error.statusCode ?? 500;
    if (status < 500) return reply.code(status).send({ error: error.message });
    log(error.cause instanceof BuildError ? error.cause : error);
    return reply.code(500).send({ error: 'internal error' });
  });

  return app;
}
