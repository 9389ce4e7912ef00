import { BuildError, registry, type Issue, type Registry } from 'factory-registry';
import Fastify, { type FastifyError, type FastifyInstance, type FastifyRequest } from 'fastify';
import './factories';
import { Order } from './order';
import { Database, Refusal, TENANT } from './services';

const BAD_INPUT: readonly Issue['code'][] = [
  'INVALID_INPUT',
  'MISSING_TAG',
  'UNKNOWN_TAG',
  'TOO_LARGE',
  'TOO_DEEP',
];

function scopeFor(tenant: string): Registry {
  const scope = registry.createScope();
  scope.container.registerInstance(TENANT, tenant);
  return scope;
}

/** The issues as the client may see them, or nothing if any is the server's fault. */
function clientIssuesOf({ issues }: BuildError): Pick<Issue, 'path' | 'message'>[] | undefined {
  if (!issues.every(({ code, cause }) => BAD_INPUT.includes(code) || cause instanceof Refusal))
    return undefined;
  return issues.map(({ path, message, cause }) => ({
    path,
    message: cause instanceof Refusal ? cause.message : message,
  }));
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
    throw new Refusal('the header x-tenant must name a tenant');
  }

  app.post('/orders', async (request, reply) => {
    await using scope = scopeFor(tenantOf(request));
    const gone = new AbortController();
    reply.raw.once('close', () => {
      gone.abort(new Refusal('the client has gone'));
    });
    const order = await scope.buildAsync(Order, request.body, { signal: gone.signal });
    database.save(order);
    reply.code(201);
    return order;
  });

  app.get('/orders', (request) => database.ordersOf(tenantOf(request)));

  app.setErrorHandler<FastifyError>((error, _request, reply) => {
    const issues = error instanceof BuildError ? clientIssuesOf(error) : undefined;
    if (issues) return reply.code(400).send({ error: 'the order is not valid', issues });
    // Fastify's own errors, as for a body that is no JSON, bring their status.
    const status = error instanceof Refusal ? 400 : (error.statusCode ?? 500);
    if (status < 500) return reply.code(status).send({ error: error.message });
    log(error);
    return reply.code(500).send({ error: 'internal error' });
  });

  return app;
}
