import {
  build,
  BuildError,
  field,
  fromParts,
  fromText,
  InputError,
  key,
  listOf,
  model,
  objectOf,
  oneOf,
  optional,
  recordOf,
  Registry,
  registry as centralRegistry,
  service,
  writeOnly,
} from 'factory-registry';
import { fastifyRegistry } from 'factory-registry/fastify';
import { AsyncLocalStorage } from 'node:async_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { appWithPlugin, bareApp, transports } from './server';

class Line extends model({ sku: String, quantity: z.int().min(1) }) {}
const Order = objectOf({ lines: listOf(Line) });
const echo = ({ params, query, body }) => ({ params, query, body });
const withTenant = (app, tenant = 'north') =>
  app.addHook('onRequest', async ({ scope }) => void scope.container.registerInstance('tenant', tenant));

describe.each(transports)('by %s', (_name, send) => {
  test('the params, query and headers are built from text, and the body from JSON', async () => {
    const { app } = await appWithPlugin();
    const schema = {
      params: objectOf({ id: Number }),
      querystring: objectOf({ tags: listOf(String), all: Boolean, note: optional(String) }),
      headers: objectOf({ 'x-retry': Boolean }),
      body: objectOf({ line: Line, note: String }),
    };
    app.post('/:id', { schema }, (request) => ({
      ...echo(request),
      retry: request.headers['x-retry'],
      isLine: request.body.line instanceof Line,
    }));
    const body = { line: { sku: 'tea', quantity: 1 }, note: '' };
    expect(
      await send(app, '/7?tags=a&all=on&note=', {
        body: { ...body, extra: 1 },
        headers: { 'x-retry': 'yes' },
      }),
    ).toEqual({
      status: 200,
      body: { params: { id: 7 }, query: { tags: ['a'], all: true }, body, retry: true, isLine: true },
    });
  });

  test("bad input is Fastify's validation error, with an item for each issue", async () => {
    const { app, errors } = await appWithPlugin();
    app.post('/', { schema: { body: Order } }, echo);
    const answer = await send(app, '/', { body: { lines: [{ sku: 'tea', quantity: 0 }, { quantity: 1 }] } });
    expect(answer).toMatchObject({ status: 400, body: { code: 'FST_ERR_VALIDATION', error: 'Bad Request' } });
    expect(answer.body.message).toMatch(/^body\/lines\/0\/quantity .*, body\/lines\/1\/sku /);
    expect(errors).toMatchObject([
      {
        statusCode: 400,
        validationContext: 'body',
        cause: expect.any(BuildError),
        validation: [
          {
            instancePath: '/lines/0/quantity',
            message: expect.stringContaining('>=1'),
            keyword: 'INVALID_INPUT',
            params: { path: ['lines', 0, 'quantity'] },
          },
          { instancePath: '/lines/1/sku' },
        ],
      },
    ]);
  });

  test('a failing factory is a 500 with a fixed message, even beside bad input', async () => {
    const { app, errors } = await appWithPlugin();
    const failure = Object.assign(new Error('password=secret'), { statusCode: 404 });
    const body = objectOf({ id: Number, price: key('Price', () => Promise.reject(failure)) });
    app.post('/', { schema: { body }, attachValidation: true }, echo);
    expect(await send(app, '/', { body: { id: 'x', price: 1 } })).toEqual({
      status: 500,
      body: { statusCode: 500, error: 'Internal Server Error', message: 'Internal Server Error' },
    });
    expect(errors[0].cause.causes(Error)).toEqual([failure]);
  });

  test('a bad database row that a handler builds is a 500, and its BuildError is left alone', async () => {
    const { app, errors } = await appWithPlugin();
    app.get('/', ({ scope }) => scope.buildAsync(Line, { sku: 'tea', quantity: 0 }));
    expect((await send(app, '/')).status).toBe(500);
    expect(errors[0]).toBeInstanceOf(BuildError);
    expect(errors[0]).not.toHaveProperty('validation');
  });

  test('a client cannot choose a service by sending a header of its name', async () => {
    const { app } = await appWithPlugin();
    withTenant(app);
    const headers = objectOf({ tenant: service('tenant'), page: Number, note: optional(String) });
    app.get('/', { schema: { headers } }, ({ headers: all }) => ({ ...all, tenant: all.tenant }));
    const { body } = await send(app, '/', {
      headers: { tenant: 'south', page: '2', note: '', other: 'kept' },
    });
    expect(body).toMatchObject({ tenant: 'north', page: 2, other: 'kept' });
    expect(body).not.toHaveProperty('note');
  });

  test("no factory runs before the route's own preValidation hook has let the request in", async () => {
    const { app } = await appWithPlugin();
    const factory = jest.fn();
    const preValidation = async (_request, reply) => reply.code(401).send('who are you?');
    app.post('/', { schema: { body: key('Body', factory) }, preValidation }, echo);
    expect((await send(app, '/', { body: {} })).status).toBe(401);
    expect(factory).not.toHaveBeenCalled();
  });

  test('attachValidation hands the first error to the handler, and the other parts are still built', async () => {
    const { app } = await appWithPlugin();
    withTenant(app);
    const schema = {
      body: Line,
      querystring: objectOf({ page: Number }),
      headers: objectOf({ tenant: service('tenant') }),
    };
    app.post('/', { schema, attachValidation: true }, ({ validationError, body, headers }) => ({
      error: validationError && [validationError.code, validationError.validationContext],
      body,
      tenant: headers.tenant,
    }));
    expect(await send(app, '/?page=x', { body: { sku: 'tea' }, headers: { tenant: 'south' } })).toEqual({
      status: 200,
      body: { error: ['FST_ERR_VALIDATION', 'body'], body: { sku: 'tea' }, tenant: 'north' },
    });
    expect((await send(app, '/?page=1', { body: { sku: 'tea', quantity: 1 } })).body.error).toBeUndefined();
  });

  test('buildInput builds in the scope, and fails as the body does', async () => {
    const { app, errors } = await appWithPlugin();
    withTenant(app);
    const Checked = key('Checked', async (value) => {
      if (value === 'bad') throw new InputError('not that');
      if (value === 'broken') throw new Error('secret');
      return value;
    });
    const token = objectOf({ value: Checked, tenant: service('tenant') });
    app.post('/', async (request) => (await request.buildInput(token, request.body)).tenant);
    expect(await send(app, '/', { body: { value: 'good' } })).toEqual({ status: 200, body: 'north' });
    expect(await send(app, '/', { body: { value: 'bad' } })).toMatchObject({
      status: 400,
      body: { code: 'FST_ERR_VALIDATION', message: 'body/value not that' },
    });
    expect(await send(app, '/', { body: { value: 'broken' } })).toMatchObject({
      status: 500,
      body: { message: 'Internal Server Error' },
    });
    expect(errors).toMatchObject([
      { validationContext: 'body', validation: [{ instancePath: '/value', message: 'not that' }] },
      { cause: { code: 'FACTORY_FAILED' } },
    ]);
  });

  test('a patch makes a changed copy that is checked and computed again, and sends no write-only field', async () => {
    const { app } = await appWithPlugin();
    withTenant(app);
    const fields = { name: z.string().min(1), bio: optional(String), phone: writeOnly(String) };
    class User extends model(
      { id: Number, ...fields, tenant: service<string>('tenant') },
      {
        check({ name }) {
          if (name === 'root') throw new InputError('that name is taken');
        },
        computed: { handle: [String, async ({ name, tenant }) => `${name}@${tenant}`] },
      },
    ) {}
    const phones = [];
    const schema = { body: objectOf(fields, { partial: true }), response: { 200: User } };
    app.patch('/', { schema }, async (request) => {
      const user = await request.scope.buildAsync(User, { id: 7, name: 'Al', bio: 'hi', phone: '1' });
      const changed = await request.buildInput(fromParts(User, user), request.body);
      phones.push(changed.phone);
      return changed;
    });
    const patch = async (body) => (await send(app, '/', { method: 'PATCH', body })).body;
    expect(await patch({ name: 'Ada', bio: null, id: 8 })).toEqual({
      id: 7,
      name: 'Ada',
      handle: 'Ada@north',
    });
    expect(await patch({ phone: '2' })).toEqual({ id: 7, name: 'Al', bio: 'hi', handle: 'Al@north' });
    expect(phones).toEqual(['1', '2']);
    expect(await patch({ name: 'root' })).toMatchObject({
      statusCode: 400,
      message: 'body that name is taken',
    });
    expect((await patch({ phone: 555 })).message).toBe('body/phone expected a string, got a number');
  });

  test('nested names in the query make objects and lists, and an issue has the index that was sent', async () => {
    const { app } = await appWithPlugin();
    const querystring = objectOf({ to: objectOf({ city: String }), items: listOf(objectOf({ n: Number })) });
    app.get('/', { schema: { querystring } }, ({ query }) => query);
    expect((await send(app, '/?to[city]=Bonn&items[5].n=2&items[0][n]=1')).body).toEqual({
      to: { city: 'Bonn' },
      items: [{ n: 1 }, { n: 2 }],
    });
    expect((await send(app, '/?to.city=Bonn&items[5].n=x')).body.message).toMatch(
      /^querystring\/items\/5\/n /,
    );
  });

  test('concurrent requests each get the services of their own tenant', async () => {
    const { app } = await appWithPlugin();
    app.addHook('onRequest', async ({ scope, headers }) => {
      scope.container.registerInstance('tenant', headers['x-tenant']);
    });
    const Slow = key('Slow', async (wait, context) => {
      await sleep(wait);
      return context.build(service('tenant'), undefined);
    });
    app.post('/', { schema: { body: listOf(Slow) } }, ({ body }) => body);
    await send(app, '/', { body: [] });
    const tenants = Array.from({ length: 60 }, (_, index) => `tenant ${index}`);
    const answers = await Promise.all(
      tenants.map((tenant, index) =>
        send(app, '/', { body: [index % 7, 3], headers: { 'x-tenant': tenant } }),
      ),
    );
    expect(answers.map(({ body }) => body)).toEqual(tenants.map((tenant) => [tenant, tenant]));
  });
});

const [[, inject]] = transports;

test.each([
  ['params', '/x?id=1', '1'],
  ['querystring', '/1?id=x', '1'],
  ['headers', '/1?id=1', 'x'],
])('the validationContext of bad %s is that part', async (part, url, id) => {
  const { app, errors } = await appWithPlugin();
  const token = objectOf({ id: Number });
  app.get('/:id', { schema: { params: token, query: token, headers: token } }, echo);
  await inject(app, url, { headers: { id } });
  expect(errors).toMatchObject([{ validationContext: part, validation: [{ instancePath: '/id' }] }]);
});

test('an instancePath is a JSON pointer, and an absent body is bad input', async () => {
  const { app, errors } = await appWithPlugin();
  app.post('/', { schema: { body: recordOf(Number) } }, echo);
  await inject(app, '/', { body: { 'a/b~c': 'x' } });
  await inject(app, '/', { method: 'POST' });
  expect(errors.map(({ validation }) => validation[0].instancePath)).toEqual(['/a~1b~0c', '']);
});

test("the route's schemaErrorFormatter makes the error", async () => {
  const { app } = await appWithPlugin();
  const schemaErrorFormatter = (items, part) => new Error(`${items.length} in the ${part}`);
  app.post('/', { schema: { body: Line }, schemaErrorFormatter }, echo);
  expect(await inject(app, '/', { body: {} })).toMatchObject({
    status: 400,
    body: { code: 'FST_ERR_VALIDATION', message: '2 in the body' },
  });
});

test('the parts are built after every preValidation hook, and before every preHandler', async () => {
  const app = bareApp();
  const order = [];
  const hook = (name) => async () => void order.push(name);
  app.addHook('preHandler', hook('earlier preHandler'));
  await app.register(fastifyRegistry);
  app.addHook('onRoute', (route) => {
    route.preValidation = [...route.preValidation, hook("a later plugin's")];
  });
  const preValidation = [hook("the route's")];
  app.post('/', { schema: { body: key('Body', hook('build')) }, preValidation }, () => '');
  app.addHook('preValidation', hook("the server's"));
  await inject(app, '/', { body: {} });
  expect(order).toEqual(["the server's", "the route's", "a later plugin's", 'build', 'earlier preHandler']);
  expect(preValidation).toHaveLength(1);
});

test('headers are found in any case, and a model keeps its getters and methods', async () => {
  const { app } = await appWithPlugin();
  withTenant(app);
  class Caller extends model({
    'X-Page': Number,
    agent: field('X-Agent', String),
    Tenant: service('tenant'),
  }) {
    get next() {
      return this['X-Page'] + 1;
    }
    greet() {
      return `hello ${this.agent}`;
    }
  }
  app.addHook('onRequest', async (request) => void (request.headers = { added: 'by a hook' }));
  app.get('/', { schema: { headers: Caller } }, ({ headers, raw }) => [
    ...['X-Page', 'x-page', 'tenant', 'next', 'added'].map((name) => headers[name]),
    headers.greet(),
    raw.headers['x-page'],
  ]);
  const { body } = await inject(app, '/', { headers: { 'x-page': '2', 'x-agent': 'curl', tenant: 'south' } });
  expect(body).toEqual([2, 2, 'north', 3, 'by a hook', 'hello curl', '2']);
});

test('a raw header never stands in for an entry that is absent, or for a service of refused headers', async () => {
  const { app } = await appWithPlugin();
  withTenant(app);
  const entries = { role: field('x-role', optional(String)), tenant: service('tenant'), page: Number };
  const headers = oneOf('kind', { user: objectOf(entries) });
  app.get('/', { schema: { headers }, attachValidation: true }, ({ headers: { role, tenant, page } }) => ({
    role,
    tenant,
    page,
  }));
  const sent = { kind: 'user', role: 'admin', tenant: 'south' };
  expect((await inject(app, '/', { headers: { ...sent, page: '1' } })).body).toEqual({
    tenant: 'north',
    page: 1,
  });
  expect((await inject(app, '/', { headers: { ...sent, page: 'x' } })).body).toEqual({
    page: 'x',
  });
});

test('headers that the token does not read cannot fail the request, whatever their names', async () => {
  const { app } = await appWithPlugin();
  app.get('/', { schema: { headers: objectOf({ page: Number }) } }, ({ headers }) => [headers.page]);
  const headers = { page: '1', 'page.size': '2', trace: 'a', 'trace.id': 'b', ['a.'.repeat(200)]: 'c' };
  expect((await inject(app, '/', { headers })).body).toEqual([1]);
});

test('a body may have a token or a JSON Schema for each media type, and any other type is refused', async () => {
  const { app } = await appWithPlugin();
  const form = 'application/x-www-form-urlencoded';
  app.addContentTypeParser(form, { parseAs: 'string' }, async (_request, text) => new URLSearchParams(text));
  app.addContentTypeParser('text/csv', { parseAs: 'string' }, async (_request, text) => text);
  const Paging = objectOf({ page: Number });
  const content = {
    'application/json': { schema: Paging },
    [form]: { schema: fromText(Paging) },
    'text/csv': { schema: { type: 'string', maxLength: 3 } },
  };
  app.post('/', { schema: { body: { content } } }, ({ body }) => ({ body }));
  const sent = async (type, payload) => {
    const response = await app.inject({
      method: 'POST',
      url: '/',
      headers: { 'content-type': type },
      payload,
    });
    return response.json().body ?? response.statusCode;
  };
  expect(await sent('Application/JSON; charset=utf-8', '{"page":1,"x":2}')).toEqual({ page: 1 });
  expect(await sent(form, 'page=2')).toEqual({ page: 2 });
  expect([await sent('text/csv', 'a,b'), await sent('text/csv', 'a,b,c')]).toEqual(['a,b', 400]);
  expect(await sent('text/plain', 'unchecked')).toBe(415);
});

test("a plain JSON Schema keeps Ajv's options, shared schemas and header names, even in a route with tokens", async () => {
  const { app } = await appWithPlugin({ ajv: { customOptions: { allErrors: true } } });
  app.register(async (child) => {
    child.addSchema({ $id: 'count', type: 'integer' });
    const querystring = { type: 'object', properties: { a: { $ref: 'count#' }, b: { $ref: 'count#' } } };
    const headers = { type: 'object', required: ['X-Key'] };
    child.post('/mixed', { schema: { querystring, headers, body: Line } }, echo);
    child.get('/plain', { schema: { querystring } }, echo);
  });
  const request = { body: { sku: 'tea', quantity: 1 }, headers: { 'x-key': 'k' } };
  expect((await inject(app, '/mixed?a=1', request)).body).toMatchObject({
    query: { a: 1 },
    body: request.body,
  });
  expect((await inject(app, '/mixed?a=x&b=y', request)).body.message).toMatch(/\/a must.*\/b must/);
  expect((await inject(app, '/mixed', { ...request, body: {} })).status).toBe(400);
  expect((await inject(app, '/plain?a=2')).body.query).toEqual({ a: 2 });
});

test('routes share one schema object, which is not changed, under a prefix and for HEAD too', async () => {
  const { app } = await appWithPlugin();
  const schema = Object.freeze({ querystring: objectOf({ page: Number }) });
  app.register(async (child) => void child.get('/', { schema }, echo).get('/b', { schema }, echo), {
    prefix: '/a',
  });
  for (const url of ['/a', '/a/', '/a/b']) {
    expect((await inject(app, `${url}?page=1`)).body.query).toEqual({ page: 1 });
    expect((await inject(app, `${url}?page=x`, { method: 'HEAD' })).status).toBe(400);
  }
});

test('each encapsulated context uses the nearest registry, and the default is the central one', async () => {
  const app = bareApp();
  const route = (instance, url) => instance.get(url, { schema: { querystring: service('place') } }, echo);
  const registryFor = (place) => {
    const registry = new Registry();
    registry.container.registerInstance('place', place);
    return registry;
  };
  centralRegistry.container.registerInstance('place', 'central');
  app.register(async (outer) => {
    await outer.register(fastifyRegistry);
    route(outer, '/outer');
    outer.register(async (child) => void route(child, '/child'));
    outer.register(async (inner) => {
      await inner.register(fastifyRegistry, { registry: registryFor('inner') });
      route(inner, '/inner');
    });
  });
  app.get('/outside', (request) => ({ query: typeof request.scope }));
  const places = [];
  for (const url of ['/outer', '/child', '/inner', '/outside'])
    places.push((await inject(app, url)).body.query);
  expect(places).toEqual(['central', 'central', 'inner', 'undefined']);
});

test('after an async build the handler keeps its async context, and strict mode does not take it for a factory', async () => {
  const { app, registry } = await appWithPlugin();
  registry.configure({ strict: true });
  const storage = new AsyncLocalStorage();
  app.addHook('onRequest', (_request, _reply, done) => storage.run('kept', done));
  app.post('/', { schema: { body: key('Late', () => sleep(1)) } }, () => [
    storage.getStore(),
    build(Number, 1),
  ]);
  expect((await inject(app, '/', { body: {} })).body).toEqual(['kept', 1]);
});

test('an option registry that is no Registry is refused', async () => {
  await expect(bareApp().register(fastifyRegistry, { registry: {} }).ready()).rejects.toThrow(
    'Cannot register fastifyRegistry: the option registry must be a Registry, but it is an object',
  );
});

test('a disposed registry gives a 500 with the fixed message', async () => {
  const { app, registry } = await appWithPlugin();
  app.post('/', { schema: { body: Line } }, echo).get('/', (request) => request.buildInput(Line, {}));
  await registry.dispose();
  for (const body of [{}, undefined])
    expect((await inject(app, '/', { body })).body.message).toBe('Internal Server Error');
});

test('a result of z.toJSONSchema is a plain JSON Schema, as a part, inside one and as a response', async () => {
  const { app } = await appWithPlugin();
  const jsonSchema = (schema) => z.toJSONSchema(schema, { target: 'draft-07' });
  const Page = jsonSchema(z.object({ page: z.number() }));
  const body = { type: 'object', properties: { page: jsonSchema(z.number()) } };
  app.post('/', { schema: { querystring: Page, body, response: { 200: Page } } }, (request) => ({
    page: request.query.page + request.body.page,
    hash: 'secret',
  }));
  expect(await inject(app, '/?page=2', { body: { page: '1' } })).toEqual({ status: 200, body: { page: 3 } });
  expect((await inject(app, '/?page=x', { body: {} })).body.message).toBe('querystring/page must be number');
});
