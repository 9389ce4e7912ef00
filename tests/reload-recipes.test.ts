// The two reload recipes of docs/lifecycle.md, run from the page itself with components that listen on a port.
import { BuildError, listOf, key, objectOf, optional, Registry } from 'factory-registry';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { transpileModule } from 'typescript';
import { textsOf } from './support/pages';

const AsyncFunction = (async () => undefined).constructor;
const blocks = textsOf('docs/lifecycle.md', 'ts').filter((text) =>
  /function (open|reload|restart)\(/.test(text),
);
const { outputText } = transpileModule(blocks.join('\n'), { compilerOptions: { target: 'es2022' } });
const load = new AsyncFunction(
  'registry',
  'Config',
  'console',
  `${outputText}; return { reload, restart, servers: () => running.channels };`,
);

async function listen(port) {
  const server = createServer().listen(port, '127.0.0.1');
  await once(server, 'listening');
  return server;
}
const close = (server) => once(server.close(), 'close');

let registry, app, logged, busy;
beforeEach(async () => {
  const Listener = key('Listener');
  registry = new Registry().register(
    Listener,
    async ({ port, closesBadly }) => Object.assign(await listen(port), { closesBadly }),
    {
      schema: objectOf({ port: Number, closesBadly: optional(Boolean) }),
      async dispose(server) {
        await close(server);
        if (server.closesBadly) throw new Error('cannot flush');
      },
    },
  );
  logged = [];
  app = await load(registry, listOf(Listener), { error: (error) => logged.push(error) });
  busy = await listen(0);
});
afterEach(() => Promise.all([registry.dispose(), close(busy)]));

/** Starts a configuration with one listener. Returns the listener, and a configuration for the same port. */
async function startOne() {
  await app.reload([{ port: 0 }]);
  const [server] = app.servers();
  const config = [{ port: server.address().port }];
  return { server, config };
}

describe.each(['reload', 'restart'])('%s', (recipe) => {
  test('replaces the running components', async () => {
    const { server } = await startOne();
    await app[recipe]([{ port: 0 }]);
    expect([server.listening, app.servers()[0].listening]).toEqual([false, true]);
  });

  test('leaves the running components alone if the file has a typo', async () => {
    const { server } = await startOne();
    await expect(app[recipe]([{ prot: 0 }])).rejects.toMatchObject({ path: [0, 'port'] });
    expect(app.servers()[0]).toBe(server);
    expect(server.listening).toBe(true);
  });

  test('rejects with the BuildError, and logs a failure to dispose', async () => {
    const config = [{ port: 0, closesBadly: true }, { port: busy.address().port }];
    await expect(app[recipe](config)).rejects.toBeInstanceOf(BuildError);
    expect(logged).toMatchObject([{ errors: [{ message: 'cannot flush' }] }]);
  });

  test('succeeds although an old component fails to close', async () => {
    await app.reload([{ port: 0, closesBadly: true }]);
    await app[recipe]([{ port: 0 }]);
    expect([logged.length, app.servers()[0].listening]).toEqual([1, true]);
  });
});

test('only restart can take over the port of a running component', async () => {
  const { config } = await startOne();
  await expect(app.reload(config)).rejects.toMatchObject({ cause: { code: 'EADDRINUSE' } });
  await app.restart(config);
  expect(app.servers()[0].address().port).toBe(config[0].port);
});

test('restart goes back to the old configuration if the new one cannot start', async () => {
  const { config } = await startOne();
  await app.restart(config);
  const failed = app.restart([...config, { port: busy.address().port }]);
  await expect(failed).rejects.toMatchObject({ path: [1], cause: { code: 'EADDRINUSE' } });
  expect(app.servers().map((server) => server.address().port)).toEqual([config[0].port]);
});
