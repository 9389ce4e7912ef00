import {
  codec,
  field,
  key,
  listOf,
  model,
  objectOf,
  oneOf,
  optional,
  pipe,
  registry as centralRegistry,
  responseSchemaFor,
  toPlain,
} from 'factory-registry';
import { fastifyRegistry } from 'factory-registry/fastify';
import { z } from 'zod';
import { appWithPlugin, bareApp, transports } from './server';

const Id = objectOf({ id: Number });
const Name = objectOf({ name: String });
const row = { id: 1, name: 'Ada', passwordHash: 'secret' };
const plainName = { type: 'object', properties: { name: { type: 'string' } } };

// A plain JSON Schema among the responses makes the plugin write them in another way.
describe.each([
  ['only tokens', {}],
  ['tokens beside a plain JSON Schema', { 418: plainName }],
])('with %s', (_kind, others) => {
  async function appFor(response, handler) {
    const made = await appWithPlugin();
    made.app.get('/:status?', { schema: { response: { ...response, ...others } } }, (request, reply) => {
      reply.code(Number(request.params.status ?? 200));
      return handler(request, reply);
    });
    return made;
  }

  describe.each(transports)('by %s', (_name, send) => {
    test('a response has only what its token declares', async () => {
      const { app } = await appFor({ 200: listOf(Id) }, () => [row]);
      expect(await send(app, '/')).toEqual({ status: 200, body: [{ id: 1 }] });
    });

    test.each([
      ['responseSchemaFor', responseSchemaFor(listOf(Id))],
      ['responseSchemaFor inside a token', listOf(responseSchemaFor(Id))],
      ['schemaFor', centralRegistry.schemaFor(listOf(Id))],
    ])('a schema from %s filters as its token does', async (_kind, schema) => {
      const { app } = await appFor({ 200: schema }, () => [row]);
      expect(await send(app, '/')).toEqual({ status: 200, body: [{ id: 1 }] });
    });

    test("a driver's row is written for a model, with null under optional and a Date under z.unknown()", async () => {
      class User extends model({
        id: Number,
        bio: optional(String),
        extra: z.record(z.string(), z.unknown()),
      }) {}
      const { app } = await appFor({ 200: User }, () => ({ ...row, bio: null, extra: { at: new Date(0) } }));
      expect(await send(app, '/')).toEqual({
        status: 200,
        body: { id: 1, extra: { at: '1970-01-01T00:00:00.000Z' } },
      });
    });

    test.each(['default', 'own'])(
      'a model describes a validation error of the %s error handler',
      async (handler) => {
        class ApiError extends model({ message: String, hint: optional(String) }) {}
        const { app } = await appWithPlugin();
        if (handler === 'own')
          app.setErrorHandler(({ message }, _request, reply) =>
            reply.code(400).send({ message, hint: null, ...row }),
          );
        app.post('/', { schema: { body: Id, response: { 400: ApiError, ...others } } }, () => '');
        expect(await send(app, '/', { body: {} })).toEqual({
          status: 400,
          body: { message: 'body/id the field is missing' },
        });
      },
    );

    test('a zod schema filters too', async () => {
      const { app } = await appFor({ 200: z.array(z.object({ id: z.number() })) }, () => [row]);
      expect((await send(app, '/')).body).toEqual([{ id: 1 }]);
    });

    test("a BigInt, a Date, a field's name and a variant are written as toPlain writes them", async () => {
      class Sum extends model({ cents: field('total_cents', BigInt), at: Date }) {}
      const token = listOf(oneOf('kind', { sum: Sum, id: Id }));
      const { app } = await appFor({ 200: token }, () => [new Sum({ cents: 2n ** 64n, at: new Date(0) })]);
      expect((await send(app, '/')).body).toEqual([
        { kind: 'sum', total_cents: '18446744073709551616', at: '1970-01-01T00:00:00.000Z' },
      ]);
    });

    test('a value that cannot be written is a 500 with a fixed message', async () => {
      const { app, errors } = await appFor({ 201: Id }, () => ({ id: 'secret' }));
      expect(await send(app, '/201')).toEqual({
        status: 500,
        body: { statusCode: 500, error: 'Internal Server Error', message: 'Internal Server Error' },
      });
      expect(errors[0].cause.message).toMatch(/^Cannot write .*id/);
    });

    test('a status outranks its class, and the class outranks default', async () => {
      const response = {
        200: Id,
        '2xx': Name,
        '4XX': objectOf({}),
        default: objectOf({ id: Number, name: String }),
      };
      const { app } = await appFor(response, () => row);
      const bodies = [];
      for (const status of [200, 201, 404, 503]) bodies.push((await send(app, `/${status}`)).body);
      expect(bodies).toEqual([{ id: 1 }, { name: 'Ada' }, {}, { id: 1, name: 'Ada' }]);
    });

    test('a response may have a token for each media type', async () => {
      const content = { 'application/json': { schema: Id }, '*/*': { schema: Name } };
      const { app } = await appFor({ 200: { description: 'A user', content } }, ({ query }, reply) => {
        if (query.type) reply.type(query.type);
        return row;
      });
      expect((await send(app, '/')).body).toEqual({ id: 1 });
      expect((await send(app, '/?type=application/vnd.name.json')).body).toEqual({ name: 'Ada' });
    });

    test("the token of an error's status filters what the default error handler sends", async () => {
      const { app } = await appFor({ '4xx': objectOf({ message: String, code: optional(String) }) }, () => {
        throw Object.assign(new Error('no such user'), { statusCode: 404, sql: 'secret' });
      });
      expect(await send(app, '/')).toEqual({ status: 404, body: { message: 'no such user' } });
    });
  });

  const [[, inject]] = transports;

  test('a preSerialization hook sees the value before it is written', async () => {
    const { app } = await appFor({ 200: objectOf({ data: Id }) }, () => row);
    app.addHook('preSerialization', async (_request, _reply, data) => ({ data }));
    expect((await inject(app, '/')).body).toEqual({ data: { id: 1 } });
  });

  test("the plugin's registry says how a key is written", async () => {
    const Cents = key('Cents');
    const { app, registry } = await appFor({ 200: listOf(Cents) }, () => [150]);
    registry.register(Cents, codec(String, { decode: Number, encode: (cents) => `${cents} ct` }));
    expect((await inject(app, '/')).body).toEqual(['150 ct']);
  });

  test.each([
    ['send', (reply, value) => reply.send(value)],
    ['serialize', (reply, value) => reply.serialize(value)],
    ['serializeInput', (reply, value) => reply.serializeInput(value, 200)],
    ['serializeInput with a status as text', (reply, value) => reply.serializeInput(value, '200')],
    ['serializeInput with a schema and a status', (reply, value) => reply.serializeInput(value, {}, 200)],
    ['getSerializationFunction', (reply, value) => reply.getSerializationFunction(200)(value)],
  ])("reply.%s filters, and encodes with the codec of the request's scope", async (_method, respond) => {
    const Price = key('Price');
    const times = (factor) => codec(Number, { decode: (n) => n * factor, encode: (n) => n / factor });
    const { app, registry } = await appFor(
      { 200: objectOf({ price: field('cost', Price) }) },
      (request, reply) => {
        if (request.query.scoped) request.scope.register(Price, times(100));
        return respond(reply, { ...row, price: request.scope.build(Price, 5) });
      },
    );
    registry.register(Price, times(1));
    for (const url of ['/?scoped=yes', '/']) expect((await inject(app, url)).body).toEqual({ cost: 5 });
  });

  describe.each([
    [
      'reply.serializer',
      (app, fn) => app.addHook('onRequest', async (_request, reply) => void reply.serializer(fn)),
    ],
    ['setReplySerializer', (app, fn) => app.setReplySerializer(fn)],
  ])('a function that is given to %s', (_method, setSerializer) => {
    test.each([
      ['send', (reply) => reply.send(row)],
      ['serialize', (reply) => reply.send(Buffer.from(reply.serialize(row)))],
    ])('gets filtered, plain data from reply.%s', async (_how, respond) => {
      const { app } = await appWithPlugin();
      const serializer = jest.fn((data) => JSON.stringify({ data }));
      setSerializer(app, serializer);
      app.get('/', { schema: { response: { 200: Id, ...others } } }, (request, reply) => {
        if (request.query.scoped) request.scope.register(key('Own'), () => 1);
        return respond(reply);
      });
      for (const url of ['/', '/?scoped=yes'])
        expect((await inject(app, url)).body).toEqual({ data: { id: 1 } });
      expect(serializer.mock.calls.map(([data]) => data)).toStrictEqual([{ id: 1 }, { id: 1 }]);
    });
  });

  test("a serializer that calls the route's own serializer encodes once", async () => {
    const Cents = codec(Number, { decode: (euros) => euros * 100, encode: (cents) => cents / 100 });
    const { app } = await appFor({ 200: Cents }, (_request, reply) =>
      reply.serializer((data) => `[${reply.serializeInput(data, 200)}]`).send(500),
    );
    expect((await inject(app, '/')).body).toEqual([5]);
  });

  test('serializeInput chooses by media type, and takes a token of its own', async () => {
    const content = { 'application/json': { schema: Id }, 'text/name': { schema: Name } };
    const { app } = await appFor({ 200: { content } }, (_request, reply) =>
      [reply.serializeInput(row, 200, 'text/name'), reply.serializeInput([row], listOf(Id))]
        .join(' and ')
        .slice(1),
    );
    expect((await inject(app, '/')).body).toBe('"name":"Ada"} and [{"id":1}]');
  });

  test.each([null, {}])('a 204 with the payload %j is sent with no body', async (payload) => {
    for (const status of ['2xx', 204, 'default']) {
      const { app } = await appFor({ [status]: Id }, () => payload);
      expect(await inject(app, '/204')).toEqual({ status: 204, body: '' });
    }
  });

  test('a token that can never be written gets one warning at start-up, with the route and the fix', async () => {
    const warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
    const [Late, Scoped] = [key('Late'), key('Scoped')];
    const Note = objectOf({ text: pipe(String, (text) => text.trim()) });
    const content = { 'application/json': { schema: Late } };
    const { app, registry } = await appFor(
      { 200: Note, 201: { content }, 202: Scoped, 203: Id, 204: Note },
      () => row,
    );
    registry.register(Late, () => 1);
    await app.ready();
    const warnings = warn.mock.calls.flat();
    warn.mockRestore();
    expect(warnings).toEqual([
      expect.stringMatching(
        /response 200 of GET \/:status\?: at text: .* no way back. .*codec\(\) with encode$/,
      ),
      expect.stringMatching(/response 201 of GET \/:status\?: the factory of Late has no way back/),
    ]);
  });

  test('an empty response and a string are sent as they are', async () => {
    const { app } = await appFor({ '2xx': Id }, (request, reply) => reply.send(request.query.text));
    expect(await inject(app, '/204')).toEqual({ status: 204, body: '' });
    expect(await inject(app, '/200?text=hello')).toEqual({ status: 200, body: 'hello' });
  });
});

const [[, inject]] = transports;

test("a plain JSON Schema beside a token keeps the serializer's options and shared schemas", async () => {
  const { app } = await appWithPlugin({ serializerOpts: { rounding: 'ceil' } });
  app.register(async (child) => {
    child.addSchema({ $id: 'count', type: 'object', properties: { id: { type: 'integer' } } });
    child.get(
      '/:status',
      { schema: { response: { 200: Name, default: { $ref: 'count#' } } } },
      (request, reply) => reply.code(Number(request.params.status)).send({ ...row, id: 1.2 }),
    );
  });
  expect((await inject(app, '/200')).body).toEqual({ name: 'Ada' });
  expect((await inject(app, '/201')).body).toEqual({ id: 2 });
});

test("the application's own serializer compiler gets the schemas that are no tokens", async () => {
  const { app } = await appWithPlugin();
  app.setSerializerCompiler(
    ({ schema }) =>
      () =>
        schema.text,
  );
  app.get('/:status', { schema: { response: { 200: Id, 201: { text: 'own' } } } }, (request, reply) =>
    reply.code(Number(request.params.status)).send(row),
  );
  expect([(await inject(app, '/200')).body, (await inject(app, '/201')).body]).toEqual([{ id: 1 }, 'own']);
});

test('a plain JSON Schema that a later plugin adds to every route works beside the tokens', async () => {
  const { app } = await appWithPlugin();
  app.addHook('onRoute', ({ schema }) => {
    schema.response = { ...schema.response, 201: plainName };
  });
  app.get('/:status', { schema: { response: { '2xx': Id } } }, (request, reply) =>
    reply.code(Number(request.params.status)).send(row),
  );
  expect([(await inject(app, '/200')).body, (await inject(app, '/201')).body]).toEqual([
    { id: 1 },
    { name: 'Ada' },
  ]);
});

test('a token that a later plugin adds to a route filters too', async () => {
  const { app } = await appWithPlugin();
  app.addHook('onRoute', ({ schema }) => void (schema.response = { 200: Id }));
  app.get('/', { schema: {} }, () => row);
  expect((await inject(app, '/')).body).toEqual({ id: 1 });
});

test("a serializer that is compiled from another token filters the route's data again", async () => {
  const { app } = await appWithPlugin();
  app.get('/', { schema: { response: { 200: objectOf({ id: Number, name: String }) } } }, (_request, reply) =>
    reply.serializer(reply.compileSerializationSchema(Id)).send(row),
  );
  expect((await inject(app, '/')).body).toEqual({ id: 1 });
});

test('a response token with no status is refused', async () => {
  const { app } = await appWithPlugin();
  expect(() => app.get('/', { schema: { response: Id } }, () => row)).toThrow(
    'The response of GET / needs a status: write response: { 200: token }',
  );
});

describe.each([
  ['entries with no objectOf', { id: Number }],
  ['an entry that is named type', { type: String }],
  ['nested entries', { user: { id: Number } }],
  ['an array with no listOf', [Id]],
  ['a token as the items of a JSON Schema', { type: 'array', items: Id }],
  ['a token as a property of a JSON Schema', { type: 'object', properties: { user: { anyOf: [Id] } } }],
  ['a token beside a description', { description: 'A user', schema: Id }],
  ['entries for a media type', { content: { 'application/json': { schema: { id: Number } } } }],
])('a schema that has %s', (_kind, given) => {
  test.each([
    ['response 200', { response: { 200: given } }],
    ['body', { body: given }],
    ['querystring', { query: given }],
  ])('is refused as the %s, with the fix', async (name, schema) => {
    const { app } = await appWithPlugin();
    expect(() => app.post('/', { schema }, () => row)).toThrow(
      `The ${name} of POST / has a token inside a plain object or array. Make the whole schema a token`,
    );
  });
});

test("a class in a keyword of the application's own, or a token for its own compiler, is not refused", async () => {
  const { app } = await appWithPlugin({ ajv: { customOptions: { keywords: ['storedAs'] } } });
  const body = { type: 'object', properties: { at: { type: 'string', storedAs: Date } } };
  const serializerCompiler =
    ({ schema }) =>
    (value) =>
      JSON.stringify(toPlain(schema.token, value));
  app.post('/', { schema: { body, response: { 200: { token: Id } } }, serializerCompiler }, () => row);
  expect((await inject(app, '/', { body: {} })).body).toEqual({ id: 1 });
});

test('a route that was added before the plugin had loaded sends nothing unfiltered', async () => {
  const app = bareApp();
  const causes = [];
  app.register(fastifyRegistry);
  app.addHook('onError', async (_request, _reply, error) => void causes.push(error.cause.message));
  app.get('/token', { schema: { response: { 200: Id } } }, () => row);
  app.get('/plain', { schema: { response: { 200: plainName } } }, () => row);
  expect((await inject(app, '/token')).status).toBe(500);
  expect(causes).toEqual([expect.stringContaining('Write `await app.register(fastifyRegistry)`')]);
  expect((await inject(app, '/plain')).body).toEqual({ name: 'Ada' });
});

test.each([
  ['a key', Id],
  ['a model', class User extends model({ id: Number }) {}],
])('a server with %s as the body of such a route does not start', async (_kind, body) => {
  const app = bareApp();
  app.register(fastifyRegistry);
  app.post('/', { schema: { body } }, () => row);
  await expect(app.ready()).rejects.toMatchObject({ code: 'FST_ERR_SCH_VALIDATION_BUILD' });
});
