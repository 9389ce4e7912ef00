// A server on the Fastify plugin. fastify.check.ts compiles it as CommonJS and as an ES module.
import swagger from '@fastify/swagger';
import {
  discriminator,
  listOf,
  model,
  nullable,
  objectOf,
  optional,
  registry,
  service,
  variant,
  writeOnly,
} from 'factory-registry';
import { fastifyRegistry, swaggerOptions, type TokenTypeProvider } from 'factory-registry/fastify';
import Fastify from 'fastify';

@discriminator('type')
abstract class Line extends model({}) {}
@variant('product')
class Product extends model(Line, { sku: String }, { computed: { cents: [Number, () => 450] } }) {}
@variant('bundle')
class Bundle extends model(Line, { name: nullable(String), lines: listOf(Line) }) {}

class Order extends model(
  { lines: listOf(Line), pin: writeOnly(String), currency: service<string>('currency') },
  { meta: { id: 'NewOrder' } },
) {}

/** Returns the answer to one order, and the OpenAPI document. */
export async function main(openapi: string): Promise<{ answer: unknown; document: unknown }> {
  registry.use(Product, Bundle).container.registerInstance('currency', 'EUR');
  const app = Fastify().withTypeProvider<TokenTypeProvider>();
  await app.register(fastifyRegistry);
  await app.register(swagger, {
    openapi: { openapi, info: { title: 'Shop', version: '1' } },
    ...swaggerOptions(),
  });
  const schema = {
    params: objectOf({ shop: Number }),
    querystring: objectOf({ coupon: optional(String), to: optional(objectOf({ city: String })) }),
    body: Order,
    response: {
      200: objectOf({ lines: listOf(Line), currency: String, shop: Number }, { meta: { id: 'Receipt' } }),
      404: { type: 'string' },
    },
  };
  app.post('/:shop/orders', { schema }, async (request) => {
    const { lines, currency } = request.body;
    return { lines, currency, shop: await request.buildInput(Number, request.params.shop), extra: 1 };
  });
  const body = { lines: [{ type: 'product', sku: 'tea' }], pin: '1234' };
  const response = await app.inject({ method: 'POST', url: '/7/orders', body });
  return { answer: response.json(), document: app.swagger() };
}
