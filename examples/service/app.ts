import { BuildError, InputError, registry, type Registry } from 'factory-registry';
import Fastify, { type FastifyError, type FastifyInstance, type FastifyRequest } from 'fastify';
import { Order } from './order';
import { Database, TENANT } from './services';

registry.configure({ strict: true });

function scopeFor(tenant: string): Registry {
  const scope = registry.createScope();
  scope.container.registerInstance(TENANT, tenant);
  return scope;
}

export async function createApp(log: (error: unknown) => void): Promise<FastifyInstance> {
  {
    // The root has no tenant, so the wiring is checked as a request will see it.
    await using probe = scopeFor('start-up');
    probe.validate();
  }
  const database = registry.container.resolve(Database);
  const app = Fastify();

  // A real service would take the tenant from the caller's credentials.
  function tenantOf({ headers }: FastifyRequest): string {
    const tenant = headers['x-tenant'];
    if (typeof tenant === 'string' && database.hasTenant(tenant)) return tenant;
    throw new InputError('the header x-tenant must name a tenant');
  }

  app.post('/orders', async (request, reply) => {
    await using scope = scopeFor(tenantOf(request));
    const gone = new AbortController();
    reply.raw.once('close', () => {
      gone.abort(new InputError('the client has gone'));
    });
    const order = await scope.buildAsync(Order, request.body, { signal: gone.signal });
    database.save(order);
    reply.code(201);
    return order;
  });

  app.get('/orders', (request) => database.ordersOf(tenantOf(request)));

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
