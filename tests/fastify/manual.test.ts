// The statements of docs/fastify.md that its `ts` blocks do not show. tests/docs.test.ts runs those blocks.
import swagger from '@fastify/swagger';
import { type } from 'arktype';
import { fromParts, key, model } from 'factory-registry';
import { swaggerOptions } from 'factory-registry/fastify';
import { transformSync } from 'esbuild';
import * as v from 'valibot';
import * as yup from 'yup';
import { z } from 'zod';
import { verdictOn } from '../support/openapi';
import { textsOf } from '../support/pages';
import { appWithPlugin } from './server';

const post = (app, url, body) => app.inject({ method: 'POST', url, body });

test.each([
  ['an arktype object', false, type({ id: 'number' })],
  ["an arktype object with '+': 'delete'", true, type({ id: 'number', '+': 'delete' })],
  ['a yup object', false, yup.object({ id: yup.number() }).noUnknown()],
  ['an async valibot object', false, v.objectAsync({ id: v.number() })],
  ['a zod object with an async refinement', true, z.object({ id: z.number().refine(async () => true) })],
])('%s filters a response: %s', async (_kind, filters, schema) => {
  const { app } = await appWithPlugin();
  app.get('/', { schema: { response: { 200: schema } } }, () => ({ id: 1, hash: 'x' }));
  expect((await app.inject('/')).json()).toEqual(filters ? { id: 1 } : { id: 1, hash: 'x' });
});

test("a route's plain JSON Schemas are checked after its tokens are built", async () => {
  const { app } = await appWithPlugin();
  const factory = jest.fn(() => ({}));
  const params = { type: 'object', properties: { id: { type: 'number' } } };
  app.post('/:id', { schema: { params, headers: key('Headers', factory) } }, () => '');
  expect((await post(app, '/x', {})).json().message).toBe('params/id must be number');
  expect(factory).toHaveBeenCalledTimes(1);
});

test('fromParts as a body validates nothing', async () => {
  const { app } = await appWithPlugin();
  class Line extends model({ quantity: z.int().min(1) }) {}
  app.post('/', { schema: { body: fromParts(Line) } }, ({ body }) => body);
  expect((await post(app, '/', { quantity: 'many' })).json()).toEqual({ quantity: 'many' });
});

test("a transform that does not call the plugin's loses the bodies and parameters", async () => {
  const { app } = await appWithPlugin();
  await app.register(swagger, {
    openapi: {},
    ...swaggerOptions(),
    transform: ({ schema, url }) => ({ schema, url }),
  });
  const token = z.object({ sku: z.string() });
  await app.post('/', { schema: { body: token, querystring: token } }, () => '').ready();
  expect(Object.keys(app.swagger().paths['/'].post)).toEqual(['responses']);
});

test('the recipe for fastify-type-provider-zod validates each route in its own way, with one document', async () => {
  // The recipe awaits at its top level, which CommonJS cannot do. So wrap all but its imports in a function.
  const [imports, statements] = textsOf('docs/fastify.md', 'typescript')[0].split('\nexport ');
  const source = `${imports} export async function main() { ${statements} return app; }`;
  const recipe = { exports: {} };
  new Function('module', 'require', transformSync(source, { loader: 'ts', format: 'cjs' }).code)(
    recipe,
    require,
  );
  const app = await recipe.exports.main();
  const Named = z.object({ sku: z.string() }).meta({ id: 'Named' });
  app.get('/list', { schema: { querystring: Named, response: { 200: z.array(Named) } } }, () => []);

  expect((await post(app, '/old', {})).json().message).toMatch(/^body\/sku Invalid input/);
  expect((await post(app, '/new', {})).json().message).toBe('body/sku the field is missing');
  const document = app.swagger();
  expect(verdictOn(document)).toEqual({ valid: true });
  for (const url of ['/old', '/new']) {
    expect((await post(app, url, { sku: 'tea' })).body).toBe('tea');
    expect(document.paths[url].post).toMatchObject({
      tags: ['shop'],
      requestBody: { content: { 'application/json': { schema: { required: ['sku'] } } } },
    });
  }
  expect(document.paths['/list'].get).toMatchObject({
    parameters: [{ in: 'query', name: 'sku' }],
    responses: { 200: { content: { 'application/json': { schema: { type: 'array' } } } } },
  });
  await app.close();
});
