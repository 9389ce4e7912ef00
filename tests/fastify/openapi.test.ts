import swagger from '@fastify/swagger';
import {
  discriminator,
  field,
  key,
  lazy,
  listOf,
  model,
  nullable,
  objectOf,
  oneOf,
  optional,
  recordOf,
  Registry,
  service,
  variant,
  withDefault,
  writeOnly,
} from 'factory-registry';
import { fastifyRegistry, swaggerOptions } from 'factory-registry/fastify';
import { z } from 'zod';
import { verdictOn } from '../support/openapi';
import { bareApp } from './server';

@discriminator('type')
abstract class Entry extends model({
  name: z
    .string()
    .min(1)
    .meta({ examples: ['notes'] }),
}) {}
@variant('file')
class File extends model(Entry, { size: z.int().positive(), at: z.tuple([z.number(), z.number()]) }) {}
@variant('folder')
class Folder extends model(Entry, { entries: listOf(Entry), parent: nullable(lazy(() => Folder)) }) {}

const Id = objectOf({ id: Number });
const handler = () => '';
const schemaIn = ({ content }) => content['application/json'].schema;

describe.each(['3.0.3', '3.1.0'])('in OpenAPI %s', (version) => {
  async function documentOf(addRoutes, options = {}, openapi = {}) {
    const app = bareApp();
    await app.register(fastifyRegistry, options);
    await app.register(swagger, {
      openapi: { openapi: version, info: { title: 'Test', version: '1' }, ...openapi },
      ...swaggerOptions(options),
    });
    addRoutes(app);
    await app.ready();
    const document = JSON.parse(JSON.stringify(app.swagger()));
    expect(verdictOn(document)).toEqual({ valid: true });
    expect(app.swagger({ yaml: true })).toContain(`openapi: ${version}`);
    const resolve = ({ $ref }) => document.components.schemas[$ref.replace('#/components/schemas/', '')];
    return { ...document, resolve };
  }

  test('a route with no response, or with no schema, is valid', async () => {
    const { paths } = await documentOf((app) =>
      app.post('/', { schema: { body: Id } }, handler).get('/', handler),
    );
    for (const method of ['post', 'get']) expect(Object.keys(paths['/'][method].responses)).toEqual(['200']);
  });

  test('a recursive family is in the components, for the body and for the response', async () => {
    const { paths, resolve } = await documentOf((app) => {
      app.post('/', { schema: { body: Folder, response: { 201: listOf(File), '4xx': Id } } }, handler);
    });
    const { requestBody, responses } = paths['/'].post;
    const family = resolve(schemaIn(requestBody).properties.entries.items);
    const tags = (family.oneOf ?? family.anyOf).map((each) => resolve(each).properties.type);
    expect(tags.map((tag) => tag.const ?? tag.enum[0])).toEqual(['file', 'folder']);
    expect(resolve(schemaIn(responses[201]).items).required).toEqual(
      expect.arrayContaining(['name', 'size']),
    );
    expect(schemaIn(responses['4XX']).required).toEqual(['id']);
  });

  test('a response is described as it is written, and no service is shown', async () => {
    const token = objectOf({
      pageSize: field(
        'page_size',
        withDefault(Number, () => 20),
      ),
      db: service('db'),
    });
    const { paths } = await documentOf((app) => {
      app.post('/', { schema: { body: token, response: { 200: token } } }, handler);
    });
    const [input, output] = [paths['/'].post.requestBody, paths['/'].post.responses[200]].map(schemaIn);
    expect([input, output].map(({ properties }) => Object.keys(properties))).toEqual([
      ['page_size'],
      ['page_size'],
    ]);
    expect([input.required ?? [], output.required]).toEqual([[], ['page_size']]);
  });

  test('the params, query and headers become parameters, whatever their token is', async () => {
    class ByName extends model({ name: String, page: Number }) {}
    class ByDate extends model({ since: Date, page: Number }) {}
    const { paths } = await documentOf((app) => {
      const schema = {
        params: Id,
        query: oneOf('by', { name: ByName, date: ByDate }),
        headers: optional(objectOf({ 'x-key': optional(String), tenant: service('tenant') })),
      };
      app.get('/:shop/:id', { schema }, handler);
      app.get('/any', { schema: { querystring: recordOf(String) } }, handler);
    });
    const { parameters } = paths['/{shop}/{id}'].get;
    expect(parameters.map((each) => `${each.in} ${each.name}${each.required ? '' : '?'}`).sort()).toEqual([
      'header x-key?',
      'path id',
      'path shop',
      'query by',
      'query name?',
      'query page',
      'query since?',
    ]);
    expect(JSON.stringify(parameters.find(({ name }) => name === 'by').schema)).toMatch(/"name".*"date"/);
    expect(paths['/any'].get.parameters).toBeUndefined();
  });

  test('an object in the query is a deepObject, and keeps its required fields', async () => {
    class Range extends model({ from: Number }) {}
    const to = objectOf({ city: String, zip: optional(String) });
    const querystring = objectOf({ to, range: optional(Range), by: recordOf(String), tags: listOf(String) });
    const { paths } = await documentOf((app) => app.get('/', { schema: { querystring } }, handler));
    const { parameters, ...others } = paths['/'].get;
    expect(parameters.map(({ name, style }) => [name, style])).toEqual([
      ['to', 'deepObject'],
      ['range', 'deepObject'],
      ['by', 'deepObject'],
      ['tags', undefined],
    ]);
    expect(parameters[0]).toMatchObject({ explode: true, required: true, schema: { required: ['city'] } });
    expect(Object.keys(others)).toEqual(['responses']);
  });

  test('a body is required unless its token takes an absent value', async () => {
    const bodies = [
      Id,
      nullable(Id),
      optional(Id),
      withDefault(Id, () => ({ id: 1 })),
      z.string().optional(),
    ];
    const { paths } = await documentOf((app) =>
      bodies.forEach((body, n) =>
        app.route({ method: ['POST', 'PUT'], url: `/${n}`, schema: { body }, handler }),
      ),
    );
    for (const method of ['post', 'put'])
      expect(bodies.map((_, n) => paths[`/${n}`][method].requestBody.required)).toEqual([
        true,
        true,
        false,
        false,
        false,
      ]);
  });

  test.each([z.null(), z.undefined()])('a response of status 204 has no content', async (token) => {
    const { paths } = await documentOf((app) =>
      app.delete('/', { schema: { response: { 204: token } } }, handler),
    );
    expect(paths['/'].delete.responses).toEqual({ 204: { description: 'Default Response' } });
  });

  test('a whole body or response with a meta.id is a component, and gives its description', async () => {
    const meta = { id: 'Person', description: 'A user' };
    class User extends model(
      { name: String, pin: writeOnly(String) },
      { meta, computed: { age: [Number, () => 1] } },
    ) {}
    @discriminator('type')
    abstract class Pet extends model({}, { meta: { id: 'Animal' } }) {}
    @variant('cat')
    class Cat extends model(Pet, {}) {}
    const { paths, resolve, components } = await documentOf((app) =>
      app.post('/', { schema: { body: User, response: { 200: User, 201: Pet, 202: Cat } } }, handler),
    );
    const { requestBody, responses } = paths['/'].post;
    expect([requestBody, responses[200]].map((each) => resolve(schemaIn(each)).required)).toEqual([
      ['name', 'pin'],
      ['name', 'age'],
    ]);
    expect(responses[200].description).toBe('A user');
    expect(schemaIn(responses[202]).required).toEqual(['type']);
    expect(Object.keys(components.schemas).sort()).toEqual([
      'AnimalResponse',
      'CatResponse',
      'Person',
      'PersonResponse',
    ]);
  });

  test('different classes of one name get a component each, and one class gets one', async () => {
    const boxOf = (entries) => {
      class Item extends model(entries) {}
      class Box extends model({ item: Item }) {}
      return listOf(Box);
    };
    const [first, second] = [boxOf({ a: String }), boxOf({ b: String })];
    const own = { components: { schemas: { Item: { type: 'string' } } } };
    const { paths, components, resolve } = await documentOf(
      (app) =>
        [first, second, first, second].forEach((body, n) => app.post(`/${n}`, { schema: { body } }, handler)),
      {},
      own,
    );
    const fieldsAt = (n) =>
      resolve(resolve(schemaIn(paths[`/${n}`].post.requestBody).items).properties.item).required;
    expect([0, 1, 2, 3].map(fieldsAt)).toEqual([['a'], ['b'], ['a'], ['b']]);
    expect(Object.keys(components.schemas).sort()).toEqual(['Box', 'Box2', 'Item', 'Item2', 'Item_2']);
    expect(components.schemas.Item).toEqual({ type: 'string' });
  });

  test('a class whose name OpenAPI does not allow gets one that it does', async () => {
    class Größe$ extends model({ cm: Number }) {}
    const { components } = await documentOf((app) =>
      app.post('/', { schema: { body: listOf(Größe$) } }, handler),
    );
    expect(Object.keys(components.schemas)).toEqual(['Gr__e_']);
  });

  test("plain JSON Schemas, media types and the route's other keys are kept beside tokens", async () => {
    const { paths, resolve } = await documentOf((app) => {
      app.addSchema({ $id: 'problem', type: 'object', properties: { reason: { type: 'string' } } });
      const content = { 'application/json': { schema: Id }, 'text/csv': { schema: { type: 'string' } } };
      const response = { 200: { description: 'Found', content }, 404: { $ref: 'problem#' } };
      app.post('/', { schema: { summary: 'Finds', body: { content }, response } }, handler);
    });
    const { summary, requestBody, responses } = paths['/'].post;
    expect([summary, responses[200].description]).toEqual(['Finds', 'Found']);
    for (const { content } of [requestBody, responses[200]]) {
      expect(content).toMatchObject({
        'application/json': { schema: { required: ['id'] } },
        'text/csv': { schema: { type: 'string' } },
      });
    }
    expect(resolve(schemaIn(responses[404])).properties).toHaveProperty('reason');
  });

  test('the classes of a hidden route stay out of the components', async () => {
    const { components } = await documentOf((app) => {
      app.post('/a', { schema: { hide: true, body: Folder } }, handler);
      app.post('/b', { schema: { tags: ['X-HIDDEN'], body: Folder } }, handler);
    });
    expect(components.schemas).toEqual({});
  });

  test('the option registry says what a key stands for', async () => {
    const Body = key('Body');
    const registry = new Registry().register(Body, Id);
    const { paths } = await documentOf((app) => app.post('/', { schema: { body: Body } }, handler), {
      registry,
    });
    expect(schemaIn(paths['/'].post.requestBody).required).toEqual(['id']);
  });
});

test('Swagger 2 is refused, with the fix', async () => {
  const app = bareApp();
  await app.register(swagger, swaggerOptions());
  await app.ready();
  expect(() => app.swagger()).toThrow('Give @fastify/swagger the option openapi');
});
