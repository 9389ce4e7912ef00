import { key, objectOf, Registry } from 'factory-registry';
import { fastifyRegistry } from 'factory-registry/fastify';
import { once } from 'node:events';
import { connect } from 'node:http2';
import { PassThrough, Readable } from 'node:stream';
import { injectable, Lifecycle } from 'tsyringe';
import { deferred } from '../support/async';
import { addressOf, appWithPlugin, bareApp, get, post, rawClient, transports, turns } from './server';

let connections;
beforeEach(() => (connections = []));
afterEach(() => jest.restoreAllMocks());

@injectable()
class Connection {
  disposals = 0;
  constructor() {
    connections.push(this);
  }
  dispose() {
    this.disposals++;
  }
}

/** Returns the request's connection, and fails if the scope is disposed. */
const connectionOf = ({ scope }) => {
  if (!scope.container.isRegistered(Connection))
    scope.container.register(Connection, { useClass: Connection }, { lifecycle: Lifecycle.ContainerScoped });
  return scope.container.resolve(Connection);
};
const disposals = () => connections.map((connection) => connection.disposals);

/** An app in which every request has a connection. */
async function connectedApp(options = {}) {
  const made = await appWithPlugin(options);
  made.app.addHook('onRequest', async (request) => void connectionOf(request));
  return made;
}

/** A step that waits until the test lets it go on. */
function pause() {
  const [reached, released] = [deferred(), deferred()];
  const wait = () => (reached.resolve(), released.promise);
  const resume = () => (released.resolve(), turns());
  return { wait, reached: reached.promise, resume };
}

describe.each(transports)('by %s', (_name, send) => {
  const sendAndSettle = async (...args) => {
    const answer = await send(...args);
    await turns();
    return answer;
  };

  test('a request that does not use its scope has none', async () => {
    const { app } = await appWithPlugin();
    const createScope = jest.spyOn(Registry.prototype, 'createScope');
    app.get('/none', { schema: { response: { 200: objectOf({}) } } }, () => ({}));
    app.get('/twice', (request) => [request.scope === request.scope]);
    await send(app, '/none');
    expect(createScope).not.toHaveBeenCalled();
    expect((await send(app, '/twice')).body).toEqual([true]);
    expect(createScope).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['returns a value', () => 'ok', 200],
    ['is async', async () => 'ok', 200],
    ['sends later', (_request, reply) => void setImmediate(() => reply.send('ok')), 200],
    ['returns its reply', async (_request, reply) => (setImmediate(() => reply.send('ok')), reply), 200],
    ['throws', () => JSON.parse('{'), 500],
    ['rejects', () => Promise.reject(new Error('no')), 500],
    ['calls the not-found handler', (_request, reply) => reply.callNotFound(), 404],
  ])('the scope is disposed once if the handler %s', async (_how, handler, status) => {
    const { app } = await connectedApp();
    const dispose = jest.spyOn(Registry.prototype, 'dispose');
    app.get('/', handler);
    expect((await sendAndSettle(app, '/')).status).toBe(status);
    expect(disposals()).toEqual([1]);
    expect(dispose).toHaveBeenCalledTimes(1);
  });

  test.each([
    ['onRequest', 500],
    ['preParsing', 500],
    ['preValidation', 500],
    ['preHandler', 500],
    ['preSerialization', 500],
    ['onSend', 500],
    ['onResponse', 200],
  ])('the scope is disposed once after an error in %s and in onError', async (hook, status) => {
    const { app } = await connectedApp();
    const fail = () => Promise.reject(new Error('no'));
    app.addHook(hook, fail).addHook('onError', fail);
    app.post('/', { schema: { body: objectOf({}) } }, () => ({}));
    expect((await sendAndSettle(app, '/', { body: {} })).status).toBe(status);
    expect(disposals()).toEqual([1]);
  });

  test('the scope is disposed after bad input and after an unknown URL, and is open in the error handler', async () => {
    const { app } = await connectedApp();
    app.setErrorHandler(async (_error, request) => (await turns(), [connectionOf(request).disposals]));
    app.post('/', { schema: { body: Number } }, () => '');
    expect((await sendAndSettle(app, '/', { body: {} })).body).toEqual([0]);
    expect((await sendAndSettle(app, '/unknown')).status).toBe(404);
    expect(disposals()).toEqual([1, 1]);
  });

  test('the scope stays open until a streamed response has been sent', async () => {
    const { app } = await connectedApp();
    async function* chunks(request) {
      for (let chunk = 0; chunk < 3; chunk++)
        yield await turns().then(() => `${connectionOf(request).disposals}`);
    }
    app.get('/', async (request) => Readable.from(chunks(request)));
    expect((await sendAndSettle(app, '/')).body).toBe('000');
    expect(disposals()).toEqual([1]);
  });

  test.each(['handler', 'preHandler'])(
    'the scope of a reply that the %s hijacks is disposed at its end',
    async (at) => {
      const { app } = await connectedApp();
      const hijack = async (request, reply) => {
        reply.hijack();
        void turns().then(() => reply.raw.end(`${connectionOf(request).disposals}`));
      };
      app.get('/', { handler: () => 'not reached', [at]: hijack });
      expect((await sendAndSettle(app, '/')).body).toBe('0');
      expect(disposals()).toEqual([1]);
    },
  );

  test('a handler that goes on after its response keeps the scope, and can still build', async () => {
    const { app } = await connectedApp();
    const step = pause();
    let built;
    app.get('/', async (request, reply) => {
      await reply.send('accepted');
      await step.wait();
      built = await request.buildInput(Number, 7);
    });
    await sendAndSettle(app, '/');
    expect(disposals()).toEqual([0]);
    await step.resume();
    expect([built, disposals()]).toEqual([7, [1]]);
  });

  test('a scope that is first used after the end of the request is disposed too', async () => {
    const { app } = await appWithPlugin();
    let kept;
    app.get('/', (request) => ((kept = request), ''));
    await sendAndSettle(app, '/');
    expect(connectionOf(kept).disposals).toBe(0);
    await turns();
    expect(disposals()).toEqual([1]);
  });

  test.each([false, true])(
    'a hook from before the plugin can use the scope (it answers: %s)',
    async (answers) => {
      const app = bareApp();
      app.addHook('onRequest', async (request, reply) => {
        connectionOf(request);
        if (answers) await reply.send('early');
      });
      await app.register(fastifyRegistry);
      app.get('/', () => 'late');
      expect((await sendAndSettle(app, '/')).body).toBe(answers ? 'early' : 'late');
      expect(disposals()).toEqual([1]);
    },
  );

  test("Fastify's handlerTimeout aborts the build, and the handler does not run", async () => {
    const { app } = await connectedApp({ handlerTimeout: 50 });
    const [step, handler] = [pause(), jest.fn()];
    let signal;
    const querystring = key('Slow', (_input, context) => ((signal = context.signal), step.wait()));
    app.get('/', { schema: { querystring } }, handler);
    await sendAndSettle(app, '/');
    await step.resume();
    expect([signal.aborted, disposals(), handler.mock.calls]).toEqual([true, [1], []]);
  });

  test.each([
    ['server', { handlerTimeout: 50 }, {}],
    ['route', {}, { handlerTimeout: 50 }],
  ])(
    'the handlerTimeout of a %s aborts buildInput, and any later call',
    async (_owner, options, routeOptions) => {
      const { app } = await connectedApp(options);
      const ended = deferred();
      const factory = jest.fn((_input, _context) => deferred().promise);
      app.get('/', routeOptions, async (request) => {
        const codeOf = () => request.buildInput(key('Slow', factory), 1).catch(({ code }) => code);
        ended.resolve([await codeOf(), await codeOf()]);
      });
      expect((await sendAndSettle(app, '/')).status).toBe(503);
      expect(factory.mock.calls.map(([, { signal }]) => signal.reason?.code)).toEqual([
        'FST_ERR_HANDLER_TIMEOUT',
      ]);
      expect(await ended.promise).toEqual(['FST_ERR_HANDLER_TIMEOUT', 'FST_ERR_HANDLER_TIMEOUT']);
      expect(disposals()).toEqual([1]);
    },
  );

  test('a handlerTimeout that has not passed aborts no build, even after the response', async () => {
    const { app } = await connectedApp({ handlerTimeout: 60_000 });
    const built = deferred();
    const Slow = key('Slow', (input) => turns().then(() => input));
    app.post('/', { schema: { body: Slow } }, async (request, reply) => {
      await reply.send([request.body]);
      built.resolve(request.buildInput(Slow, 2));
    });
    expect((await send(app, '/', { body: 1 })).body).toEqual([1]);
    expect(await built.promise).toBe(2);
  });

  test("a listener for the response's close has an open scope", async () => {
    const { app } = await connectedApp();
    const seen = [];
    app.get('/', (_request, reply) => (reply.raw.on('close', () => seen.push(disposals())), 'ok'));
    await sendAndSettle(app, '/');
    expect([seen, disposals()]).toEqual([[[0]], [1]]);
  });

  test('the scope of an encapsulated route is disposed once, even below a second registration', async () => {
    const { app } = await connectedApp();
    const dispose = jest.spyOn(Registry.prototype, 'dispose');
    app.register(async (child) => {
      await child.register(fastifyRegistry, { registry: new Registry() });
      child.post('/', { schema: { body: Number } }, (request) => [connectionOf(request).disposals]);
    });
    expect((await sendAndSettle(app, '/', { body: 1 })).body).toEqual([0]);
    expect([disposals(), dispose.mock.calls.length]).toEqual([[1], 1]);
  });

  test('a failure to dispose is logged, and changes no response', async () => {
    const lines = [];
    const { app } = await connectedApp({
      logger: { level: 'error', stream: { write: (line) => lines.push(JSON.parse(line)) } },
    });
    jest.spyOn(Connection.prototype, 'dispose').mockRejectedValue(new Error('the pool is closed'));
    app.get('/', () => 'ok');
    expect(await sendAndSettle(app, '/')).toEqual({ status: 200, body: 'ok' });
    expect(lines).toMatchObject([
      {
        msg: 'Cannot dispose the scope of the request',
        err: { message: expect.stringContaining('pool is closed') },
      },
    ]);
  });

  test('a thenable that a handler returns runs once, and the handler keeps its this', async () => {
    const { app } = await connectedApp();
    const then = jest.fn((resolve) => resolve('rows'));
    app.decorate('select', () => ({ then }));
    app.get('/', function () {
      return this.select();
    });
    expect((await send(app, '/')).body).toBe('rows');
    expect(then).toHaveBeenCalledTimes(1);
  });
});

describe.each(transports)('by %s, an onResponse hook', (_name, send) => {
  const asyncHook = (work) => async (request) => void (await work(request));
  const callbackHook = (work) => (request, _reply, done) => void work(request).then(() => done());
  const handler = () => 'ok';

  test.each([
    ['is async', '/', (app, work) => app.addHook('onResponse', asyncHook(work))],
    ['calls back', '/', (app, work) => app.addHook('onResponse', callbackHook(work))],
    ['runs for a 404', '/none', (app, work) => app.addHook('onResponse', asyncHook(work))],
    ['belongs to a route', '/a', (app, work) => app.get('/a', { onResponse: asyncHook(work) }, handler)],
    [
      'belongs to a child context',
      '/a',
      (app, work) =>
        app.register(async (child) => child.addHook('onResponse', asyncHook(work)).get('/a', handler)),
    ],
    [
      'follows a slow hook',
      '/',
      (app, work) => app.addHook('onResponse', asyncHook(turns)).addHook('onResponse', asyncHook(work)),
    ],
    [
      'fails at its end',
      '/',
      (app, work) => app.addHook('onResponse', (request) => work(request).then(() => JSON.parse('{'))),
    ],
  ])('that %s has an open scope', async (_how, url, addHook) => {
    const { app } = await connectedApp();
    const step = pause();
    app.get('/', handler);
    addHook(app, async (request) => (await step.wait(), connectionOf(request)));
    await send(app, url);
    await step.reached;
    await turns();
    expect(disposals()).toEqual([0]);
    await step.resume();
    expect(disposals()).toEqual([1]);
  });

  test('from before the plugin has an open scope, even one that it creates', async () => {
    const [app, step] = [bareApp(), pause()];
    app.addHook('onResponse', async (request) => void (connectionOf(request), await step.wait()));
    await app.register(fastifyRegistry);
    await send(app.get('/', handler), '/');
    await turns();
    expect(disposals()).toEqual([0]);
    await step.resume();
    expect(disposals()).toEqual([1]);
  });

  test("is not awaited if the request has left the plugin's context", async () => {
    const app = bareApp().addHook('onResponse', async () => undefined);
    app.register(async (child) => {
      await child.register(fastifyRegistry);
      child.get('/', (request, reply) => void (connectionOf(request), reply.callNotFound()));
    });
    expect((await send(app, '/')).status).toBe(404);
    await turns();
    expect(disposals()).toEqual([1]);
  });
});

describe('app.close()', () => {
  test.each(['root', 'child'])(
    'runs no onClose hook before the scopes are disposed, with the plugin in the %s context',
    async (context) => {
      const [app, step, events] = [bareApp(), pause(), []];
      jest.spyOn(Connection.prototype, 'dispose').mockImplementation(async () => {
        await step.wait();
        events.push('released');
      });
      const routes = async (instance) => {
        await instance.register(fastifyRegistry);
        instance.get('/', (request) => connectionOf(request));
      };
      app.addHook('onClose', async () => void events.push('earlier hook'));
      await (context === 'root' ? routes(app) : app.register(routes));
      app.addHook('onClose', async () => void events.push('later hook'));
      await fetch(await addressOf(app));
      const serverClosed = once(app.server, 'close');
      const closed = app.close();
      await Promise.all([step.reached, serverClosed]);
      await turns();
      await step.resume();
      await closed;
      expect(events).toEqual(['released', 'later hook', 'earlier hook']);
    },
  );

  test('ends an endless stream, and waits for its scope', async () => {
    const { app } = await connectedApp();
    const stream = new PassThrough();
    stream.write('first');
    app.get('/', async (_request, reply) => reply.send(stream));
    await once((await rawClient(app, get('/'))).socket, 'data');
    await app.close();
    expect(disposals()).toEqual([1]);
  });

  test('waits 30 seconds for a handler that never ends', async () => {
    const { app } = await connectedApp();
    const [step, onClose, warn] = [pause(), jest.fn(), jest.spyOn(app.log, 'warn')];
    app.get('/', step.wait).addHook('onClose', async () => onClose());
    await rawClient(app, get('/'));
    await step.reached;
    const setTimer = jest.spyOn(globalThis, 'setTimeout');
    const closed = app.close();
    await once(app.server, 'close');
    await turns();
    expect(onClose).not.toHaveBeenCalled();
    setTimer.mock.calls.find(([, delay]) => delay === 30_000)[0]();
    await closed;
    expect(onClose).toHaveBeenCalled();
    expect(warn).toHaveBeenCalledWith('Closing although the scopes of 1 requests are not disposed');
    await step.resume();
  });
});

test('a later plugin can call the handler with other arguments, which are not changed', async () => {
  const { app } = await connectedApp();
  const socket = Object.freeze({ name: 'socket' });
  app.addHook('onRoute', (route) => {
    const { handler } = route;
    route.handler = (request) => handler(socket, request);
  });
  app.get('/', (first, request) => [first.name, 'then' in request]);
  expect((await app.inject('/')).json()).toEqual(['socket', false]);
  await turns();
  expect(disposals()).toEqual([1]);
});

describe('a client that goes away', () => {
  test('during the build aborts the build, and the handler does not run', async () => {
    const { app, errors } = await connectedApp();
    const [step, handler] = [pause(), jest.fn()];
    let signal;
    app.post(
      '/',
      { schema: { body: key('Slow', (_input, context) => ((signal = context.signal), step.wait())) } },
      handler,
    );
    const client = await rawClient(app, post('/', '{}'));
    await step.reached;
    expect(signal.aborted).toBe(false);
    await client.leave();
    expect([signal.aborted, disposals()]).toEqual([true, [1]]);
    await step.resume();
    expect(handler).not.toHaveBeenCalled();
    expect(errors).toMatchObject([{ statusCode: 400, message: 'The client has closed the connection' }]);
  });

  test('before the build lets no factory run', async () => {
    const { app } = await appWithPlugin();
    const [step, factory] = [pause(), jest.fn()];
    const dispose = jest.spyOn(Registry.prototype, 'dispose');
    app.post('/', { schema: { body: key('Body', factory) }, preValidation: step.wait }, () => '');
    const client = await rawClient(app, post('/', '{}'));
    await step.reached;
    await client.leave();
    await step.resume();
    expect(factory).not.toHaveBeenCalled();
    expect(dispose).toHaveBeenCalledTimes(1);
  });

  test('during buildInput aborts that build', async () => {
    const { app, errors } = await connectedApp();
    const step = pause();
    app.get('/', (request) => request.buildInput(key('Slow', step.wait), 1));
    const client = await rawClient(app, get('/'));
    await step.reached;
    await client.leave();
    expect([errors[0].statusCode, disposals()]).toEqual([400, [1]]);
  });

  test.each([
    ['onRequest', get('/')],
    ['onRequest', post('/', '{}')],
    ['preHandler', post('/', '{}')],
    ['handler', post('/', '{}')],
  ])('during the %s of %j leaves the scope open for that code', async (at, text) => {
    const { app, errors } = await connectedApp();
    const step = pause();
    const slow = async (request) => void (await step.wait(), connectionOf(request));
    app.route({ method: ['GET', 'POST'], url: '/', handler: (request) => connectionOf(request), [at]: slow });
    const client = await rawClient(app, text);
    await step.reached;
    await client.leave();
    expect(disposals()).toEqual([0]);
    await step.resume();
    expect(disposals()).toEqual([1]);
    expect(errors.filter(({ statusCode }) => statusCode !== 400)).toEqual([]);
  });

  test('during the upload has the scope disposed', async () => {
    const { app } = await connectedApp();
    const parsing = deferred();
    app.post('/', { preParsing: async () => void parsing.resolve() }, () => '');
    const client = await rawClient(app, post('/', '{', 100));
    await parsing.promise;
    await client.leave();
    expect(disposals()).toEqual([1]);
  });

  test.each([
    ['returns a stream', async (_reply, stream) => stream],
    ['returns the reply of a stream', async (reply, stream) => reply.send(stream)],
    ['pipes to the raw response', async (reply, stream) => (stream.pipe(reply.raw), reply)],
    ['hijacks the reply', async (reply, stream) => void stream.pipe(reply.hijack().raw)],
  ])('from a handler that %s has the scope disposed', async (_how, respond) => {
    const { app } = await connectedApp();
    const stream = new PassThrough();
    stream.write('first');
    app.get('/', (_request, reply) => respond(reply, stream));
    const client = await rawClient(app, get('/'));
    await once(client.socket, 'data');
    expect(disposals()).toEqual([0]);
    await client.leave();
    expect(disposals()).toEqual([1]);
  });

  test('before the handler returns a reply that is never sent has the scope disposed', async () => {
    const { app } = await connectedApp();
    const step = pause();
    app.get('/', async (_request, reply) => (await step.wait(), reply));
    const client = await rawClient(app, get('/'));
    await step.reached;
    await client.leave();
    await step.resume();
    expect(disposals()).toEqual([1]);
  });

  test('from a hook that never ends has the scope disposed after 30 seconds', async () => {
    const { app } = await connectedApp();
    const step = pause();
    app.get('/', { preHandler: step.wait }, () => '');
    const client = await rawClient(app, get('/'));
    await step.reached;
    const setTimer = jest.spyOn(globalThis, 'setTimeout');
    await client.leave();
    expect(disposals()).toEqual([0]);
    setTimer.mock.calls.find(([, delay]) => delay === 30_000)[0]();
    await turns();
    expect(disposals()).toEqual([1]);
  });

  test('with pipelined requests has the scope of each disposed', async () => {
    const { app } = await connectedApp();
    const all = deferred();
    app.get('/', () => {
      if (connections.length === 20) all.resolve();
    });
    const client = await rawClient(app, get('/').repeat(20));
    await all.promise;
    await client.leave();
    expect(disposals()).toEqual(Array(20).fill(1));
  });

  test.each([
    ['return the reply of a stream', async (reply) => reply.send(new PassThrough())],
    ['await the reply of a stream', async (reply) => void (await reply.send(new PassThrough()))],
    ['return a stream', async () => new PassThrough()],
    [
      'return the reply of a short stream, behind an endless one',
      async (reply) => reply.send(reply.raw.socket ? new PassThrough() : Readable.from(['all'])),
    ],
  ])('with pipelined requests whose handlers %s has the scope of each disposed', async (_how, respond) => {
    const { app } = await connectedApp();
    const all = deferred();
    app.get('/', (_request, reply) => (connections.length === 20 && all.resolve(), respond(reply)));
    const client = await rawClient(app, get('/').repeat(20));
    await all.promise;
    await turns();
    expect(disposals()).toEqual(Array(20).fill(0));
    await client.leave();
    expect(disposals()).toEqual(Array(20).fill(1));
  });
});

test('over HTTP/2 the scope is disposed with its stream, and a cancelled stream aborts the build', async () => {
  const { app } = await connectedApp({ http2: true });
  const [started, aborted] = [deferred(), deferred()];
  const Slow = key(
    'Slow',
    (_input, { signal }) => (started.resolve(), once(signal, 'abort').then(aborted.resolve)),
  );
  app.get('/quick', () => 'ok').get('/slow', { schema: { querystring: Slow } }, () => '');
  const session = connect(await addressOf(app));
  try {
    await once(session.request({ ':path': '/quick' }).resume(), 'close');
    const slow = session.request({ ':path': '/slow' });
    await started.promise;
    expect(disposals()).toEqual([1, 0]);
    slow.close(8);
    await aborted.promise;
    await turns();
    expect(disposals()).toEqual([1, 1]);
  } finally {
    session.destroy();
  }
});
