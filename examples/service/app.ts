import { BuildError, InputError, listOf, registry, type Registry } from 'factory-registry';
import Fastify, { type FastifyError, type FastifyInstance } from 'fastify';
import { randomUUID } from 'node:crypto';
import { buildRequests, documentRoutes, type TokenTypes } from './fastify';
import { Order, Receipt, Search } from './order';
import { Database, TENANT } from './services';

registry.configure({ strict: true }).use(Order);

function scopeFor(tenant: string): Registry {
  const scope = registry.createScope();
  scope.container.registerInstance(TENANT, tenant);
  return scope;
}

export async function createApp(log: (error: unknown) => void): Promise<FastifyInstance> {
  // The root has no tenant, so the wiring is checked as a request will see it.
  await using probe = scopeFor('start-up');
  probe.validate();
  const database = registry.container.resolve(Database);
  const app = Fastify().withTypeProvider<TokenTypes>();
  await documentRoutes(app, 'Orders', '1');

  // A real service would take the tenant from the caller's credentials.
  buildRequests(app, ({ headers: { 'x-tenant': tenant } }) => {
    if (typeof tenant === 'string' && database.hasTenant(tenant)) return scopeFor(tenant);
    throw new InputError('the header x-tenant must name a tenant');
  });

  app.post('/orders', { schema: { body: Order, response: { 201: Receipt } } }, ({ body }, reply) => {
    const { reference, lines, tenant } = body;
    const totalCents = lines.reduce((sum, { cents }) => sum + cents, 0);
    reply.code(201);
    return database.save(new Receipt({ id: randomUUID(), tenant, reference, lines, totalCents }));
  });

  app.get('/orders', { schema: { querystring: Search, response: { 200: listOf(Receipt) } } }, ({ query }) =>
    database.ordersOf(query.tenant).filter(({ reference }) => query.reference?.includes(reference) ?? true),
  );

  app.setErrorHandler<FastifyError>((error, _request, reply) => {
    if (error instanceof BuildError && error.isInputError) {
      const issues = error.issues.map(({ path, message }) => ({ path, message }));
      return reply.code(400).send({ error: 'the order is not valid', issues });
    }
    // Fastify's own errors, as for a body that is no JSON, bring their status.
    const status = error instanceof InputError ? 400 : (error.statusCode ?? 500);
    if (status < 500) return reply.code(status).send({ error: error.message });
    log(error);
    return reply.code(500).send({ error: 'internal error' });
  });

  return app;
}
