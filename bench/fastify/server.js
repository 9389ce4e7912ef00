// One contender's server, on loopback. bench/fastify.js forks it, and asks it for its CPU time and its heap.
import 'reflect-metadata';
import Fastify from 'fastify';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { z } from 'zod';

const [contender, dist] = process.argv.slice(2);
// Another build may have its own copy of tsyringe, which must be the copy that the service is registered with.
const requireFromBuild = createRequire(join(dist, 'index.js'));
const { container, inject, Lifecycle, scoped } = requireFromBuild('tsyringe');

const app = Fastify();
let [opened, disposed] = [0, 0];

/** The service of one request. */
class Prices {
  constructor(tenant) {
    this.tenant = tenant;
    opened++;
  }
  totalOf(lines) {
    return lines.reduce((sum, { quantity }) => sum + 450 * quantity, 0);
  }
  dispose() {
    disposed++;
  }
}
Reflect.defineMetadata('design:paramtypes', [String], Prices);
inject('tenant')(Prices, undefined, 0);
scoped(Lifecycle.ContainerScoped)(Prices);

const sku = z.string().max(40);
const quantity = z.int().min(1);
const row = (id, tenant, { reference, lines }, totalCents) => ({
  id,
  tenant,
  reference,
  lines,
  totalCents,
  note: 'private',
});
const stored = {
  reference: 'A1',
  lines: [1, 2, 3].map((count) => ({ sku: 'tea', quantity: count, gift: false })),
};

/** Adds the same two routes for each contender. `pricesOf` gives the service of a request. */
function addRoutes({ Order, Receipt, Params, Query }, pricesOf) {
  const response = { 200: Receipt };
  app.post('/orders', { schema: { body: Order, response } }, async (request) => {
    const prices = pricesOf(request);
    return row(1, prices.tenant, request.body, prices.totalOf(request.body.lines));
  });
  app.get('/orders/:id', { schema: { params: Params, querystring: Query, response } }, async (request) => {
    const prices = pricesOf(request);
    return row(request.params.id, prices.tenant, stored, prices.totalOf(stored.lines));
  });
}

async function withPlugin() {
  const { listOf, model, objectOf, optional } = requireFromBuild('./index.js');
  const { fastifyRegistry } = requireFromBuild('./fastify.js');
  await app.register(fastifyRegistry);
  app.addHook('onRequest', (request, _reply, done) => {
    request.scope.container.registerInstance('tenant', request.headers['x-tenant']);
    done();
  });
  class Line extends model({ sku, quantity, gift: Boolean }) {}
  const order = { reference: String, lines: listOf(Line) };
  const tokens = {
    Order: class Order extends model(order) {},
    Receipt: objectOf({
      id: Number,
      tenant: String,
      ...order,
      lines: listOf(objectOf({ sku, quantity, gift: Boolean })),
      totalCents: Number,
    }),
    Params: objectOf({ id: Number }),
    Query: objectOf({ currency: optional(String) }),
  };
  addRoutes(tokens, (request) => request.scope.container.resolve(Prices));
}

async function withZod(hasContainer) {
  const { serializerCompiler, validatorCompiler } = await import('fastify-type-provider-zod');
  app.setValidatorCompiler(validatorCompiler).setSerializerCompiler(serializerCompiler);
  if (hasContainer) {
    app.decorateRequest('scope', null);
    app.addHook('onRequest', (request, reply, done) => {
      request.scope = container
        .createChildContainer()
        .registerInstance('tenant', request.headers['x-tenant']);
      reply.raw.on('close', () => request.scope.dispose());
      done();
    });
  }
  const order = { reference: z.string(), lines: z.array(z.object({ sku, quantity, gift: z.boolean() })) };
  const schemas = {
    Order: z.object(order),
    Receipt: z.object({ id: z.number(), tenant: z.string(), ...order, totalCents: z.number() }),
    Params: z.object({ id: z.coerce.number() }),
    Query: z.object({ currency: z.string().optional() }),
  };
  addRoutes(schemas, (request) =>
    hasContainer ? request.scope.resolve(Prices) : new Prices(request.headers['x-tenant']),
  );
}

const contenders = {
  'zod with a child container': () => withZod(true),
  'zod with no container': () => withZod(false),
  'factory-registry': withPlugin,
  'factory-registry, compiled': () => {
    requireFromBuild('./compile.js');
    return withPlugin();
  },
};
await contenders[contender]();
await app.listen({ host: '127.0.0.1', port: 0 });

process.on('message', (question) => {
  if (question === 'heap') globalThis.gc();
  const { user, system } = process.cpuUsage();
  process.send({ cpu: user + system, heap: process.memoryUsage().heapUsed, open: opened - disposed });
});
process.on('disconnect', () => process.exit());
process.send(app.server.address().port);
