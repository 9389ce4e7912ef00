import swagger from '@fastify/swagger';
import Fastify, { type FastifyError, type FastifyInstance, type onRequestHookHandler } from 'fastify';
import * as provider from 'fastify-type-provider-zod';
import { randomUUID } from 'node:crypto';
import { container, type DependencyContainer } from 'tsyringe';
import { z } from 'zod';
import { Order, pricedOrder, Receipt, withTotal } from './order';
import { Database, PriceList, TENANT } from './services';

declare module 'fastify' {
  interface FastifyRequest {
    container: DependencyContainer;
  }
}

const Search = z.object({ reference: z.preprocess((one) => [one].flat(), z.array(z.string())).optional() });
const Params = z.object({ id: z.string() });

export async function createApp(log: (error: unknown) => void): Promise<FastifyInstance> {
  const database = container.resolve(Database);
  const app = Fastify().withTypeProvider<provider.ZodTypeProvider>();
  app.setValidatorCompiler(provider.validatorCompiler).setSerializerCompiler(provider.serializerCompiler);
  await app.register(swagger, {
    openapi: { info: { title: 'Orders', version: '1' } },
    transform: provider.jsonSchemaTransform,
    transformObject: provider.jsonSchemaTransformObject,
  });
  app.get('/openapi.json', { schema: { hide: true } }, () => app.swagger());

  // A real service would take the tenant from the caller's credentials.
  const onRequest: onRequestHookHandler = (request, reply, done) => {
    const tenant = request.headers['x-tenant'];
    request.container = container.createChildContainer().registerInstance(TENANT, tenant);
    reply.raw.once('close', () => void request.container.dispose());
    if (typeof tenant === 'string' && database.hasTenant(tenant)) done();
    else reply.code(400).send({ error: 'the header x-tenant must name a tenant' });
  };

  // The validator is synchronous and has no request, so the handlers parse the body again with its prices.
  const create = { body: Order, response: { 201: Receipt } };
  app.post('/orders', { onRequest, schema: create, attachValidation: true }, async (request, reply) => {
    const order = await pricedOrder(request.container.resolve(PriceList)).parseAsync(request.body);
    const tenant = request.container.resolve<string>(TENANT);
    return reply.code(201).send(database.save(withTotal({ ...order, tenant, id: randomUUID() })));
  });

  const search = { querystring: Search, response: { 200: z.array(Receipt) } };
  app.get('/orders', { onRequest, schema: search }, ({ query, container }) => {
    const orders = database.ordersOf(container.resolve(TENANT));
    return orders.filter(({ reference }) => query.reference?.includes(reference) ?? true);
  });

  const change = { params: Params, body: Order.partial(), response: { 200: Receipt } };
  app.patch('/orders/:id', { onRequest, schema: change, attachValidation: true }, async (request) => {
    const patch = await pricedOrder(request.container.resolve(PriceList)).partial().parseAsync(request.body);
    const orders = database.ordersOf(request.container.resolve(TENANT));
    const order = orders.find(({ id }) => id === request.params.id);
    if (!order) throw Object.assign(new Error('there is no such order'), { statusCode: 404 });
    return database.save(withTotal({ ...order, ...patch }));
  });

  app.setErrorHandler<FastifyError>((error, _request, reply) => {
    const issues =
      error instanceof z.ZodError && error.issues.map(({ path, message }) => ({ path, message }));
    if (issues) return reply.code(400).send({ error: 'the order is not valid', issues });
    // Fastify's own errors, as for a body that is no JSON, bring their status.
    const status = error.statusCode ?? 500;
    if (status < 500) return reply.code(status).send({ error: error.message });
    log(error);
    return reply.code(500).send({ error: 'internal error' });
  });

  return app;
}
