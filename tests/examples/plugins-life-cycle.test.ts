import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { outputOf } from '../support/programs';
import { LONG, routerTools } from './plugins-support';

const { folder, contentOf, listen, freePort, sender, launch, start } = routerTools();
const testOnLinux = existsSync('/proc/self/fd') ? test : test.skip;
const LOADED = 'Loaded router.yaml';
const WENT_BACK = 'Went back to the previous version of router.yaml';
const STOPPING = 'Stopping on SIGTERM';
const matching = expect.stringMatching;

/** A listener that writes to the console at once, and to a file through two batches that only a stop flushes. */
const batched = (port, path, settings = `graceMs: ${LONG}`) => `
sinks: { console:, file: { path: ${path} } }
filters:
  batch/inner: { size: 1000000, waitMs: ${LONG}, to: [file] }
  batch: { size: 1000000, waitMs: ${LONG}, to: [batch/inner] }
sources:
  tcp: { port: ${port}, to: [console, batch], ${settings} }
`;

/** Returns a configuration that connects to a peer, and then waits to open a named pipe until `release` reads the pipe. */
async function slowConfig(name) {
  outputOf('mkfifo', [join(folder, name)]);
  const peer = await listen();
  return {
    config: `
      sources: { stdin: { to: [tcp, file], graceMs: ${LONG} } }
      sinks: { tcp: { host: 127.0.0.1, port: ${peer.port} }, file: { path: ${name} } }`,
    connected: once(peer.server, 'connection').then(([socket]) => socket),
    release: () => readFile(join(folder, name), 'utf8'),
  };
}
const TO_CONSOLE = `{ sources: { stdin: { to: [console], graceMs: ${LONG} } }, sinks: { console: } }`;

describe('on SIGTERM', () => {
  test('the port closes, open inputs may finish, and every line passes both batches', async () => {
    const port = await freePort();
    const router = await start(`${batched(port, 'stop.log')}  stdin: { to: [batch], graceMs: ${LONG} }`);
    const { socket, send } = sender(port, { allowHalfOpen: true });
    socket.write('before\nhalf a ');
    expect(await router.printed()).toEqual(['before']);
    expect(contentOf('stop.log')).toBe('');

    const ended = router.terminate();
    await once(socket, 'end');
    expect(await sender(port).send('refused\n')).toBe(false);
    expect(await send('line\nno line end')).toBe(true);
    await router.printed(2);
    router.child.stdin.end('typed\n');
    expect(await ended).toMatchObject({
      status: 0,
      stderr: `${STOPPING}\nconsole: 3 lines\nfile stop.log: 4 lines\n`,
    });
    expect(contentOf('stop.log').split('\n').sort()).toEqual([
      '',
      'before',
      'half a line',
      'no line end',
      'typed',
    ]);
  });

  test('a sender that does not finish is cut off, and its half-written line is reported and not written', async () => {
    const port = await freePort();
    const router = await start(batched(port, 'cut.log', 'graceMs: 50'));
    sender(port, { allowHalfOpen: true }).socket.write('whole\nhalf');
    await router.printed();
    expect(await router.terminate()).toMatchObject({
      status: 0,
      stdout: '',
      stderr: matching(/127.0.0.1:\d+: cut off, .* after 50 ms. Dropped an unfinished line of 4 bytes\n/),
    });
    expect(contentOf('cut.log')).toBe('whole\n');
  });

  test('a start that waits is aborted, and what it has opened is closed', async () => {
    const slow = await slowConfig('start.pipe');
    const router = launch(slow.config);
    const peerClosed = once(await slow.connected, 'close');
    const ended = router.terminate();
    await peerClosed;
    expect(await slow.release()).toBe('');
    expect(await ended).toMatchObject({
      status: 1,
      stderr: matching(/^Stopping on SIGTERM\n.*the router was stopped.*\n$/),
    });
  });

  test('a reload that is under way finishes, and takes the lines that have waited', async () => {
    const [slow, router] = await Promise.all([slowConfig('reload.pipe'), start(TO_CONSOLE)]);
    router.reload(slow.config);
    await slow.connected;
    router.child.stdin.end('waited\n');
    const ended = router.terminate();
    expect(await router.logged()).toEqual([STOPPING]);
    expect(await slow.release()).toBe('waited\n');
    expect(await ended).toMatchObject({ status: 0, stdout: '' });
  });
});

describe('a reload', () => {
  test('with a typo leaves a connection open, and one of the unchanged file gets the port again', async () => {
    const port = await freePort();
    const config = batched(port, 'typo.log');
    const router = await start(config);
    const { socket, closed } = sender(port);
    socket.write('one\ntw');
    await router.printed();
    router.reload(config.replace('console:', 'console: { hdie: [] }'));
    expect(await router.logged()).toEqual([matching(/^router.yaml:2:21: at sinks.console.hdie: /)]);
    socket.write('o\n');
    expect(await router.printed()).toEqual(['two']);
    expect([socket.readyState, contentOf('typo.log')]).toEqual(['open', '']);

    router.reload(config);
    expect([await router.logged(), await closed]).toEqual([[LOADED], true]);
    expect(contentOf('typo.log')).toBe('one\ntwo\n');
    expect(await sender(port).send('three\n')).toBe(true);
    expect(await router.terminate()).toMatchObject({ status: 0, stdout: 'three\n' });
  });

  test('that is asked for during a reload follows it, and reads the latest file', async () => {
    const [slow, router] = await Promise.all([slowConfig('queued.pipe'), start(TO_CONSOLE)]);
    router.reload(slow.config);
    await slow.connected;
    router.reload(TO_CONSOLE.replace('console: }', 'console: { hide: [latest] } }'));
    expect(await slow.release()).toBe('');
    expect(await router.logged(2)).toEqual([LOADED, LOADED]);
    router.child.stdin.end('latest=1\n');
    expect(await router.ended()).toMatchObject({ status: 0, stdout: 'latest=***\n' });
  });

  test('that hangs goes back after --timeout, and does not keep the process from ending', async () => {
    outputOf('mkfifo', [join(folder, 'stuck.pipe')]);
    const router = await start(TO_CONSOLE, { flags: ['--timeout', '500'] });
    router.reload('{ sources: { stdin: { to: [file] } }, sinks: { file: { path: stuck.pipe } } }');
    const lines = [];
    while (lines.at(-1) !== WENT_BACK) lines.push(...(await router.logged()));
    expect(lines).toContainEqual(matching(/^router.yaml:.*timeout/));
    router.child.stdin.end('after\n');
    expect(await router.ended()).toMatchObject({ status: 'SIGKILL', stdout: 'after\n' });
  });

  test('whose rollback fails too names both causes, keeps the accepted lines and exits with 1', async () => {
    const [port, peer] = await Promise.all([freePort(), listen()]);
    const config = batched(port, 'rollback.log')
      .replace('console:,', `console:, tcp: { host: 127.0.0.1, port: ${peer.port} },`)
      .replace('[console, batch]', '[console, batch, tcp]');
    const router = await start(config);
    expect(await sender(port).send('kept\n')).toBe(true);
    peer.server.close();
    router.reload(batched(port, 'none/a.log'));
    const { status, stderr } = await router.ended();
    expect(stderr.split('\n').slice(0, 3)).toEqual([
      matching(/^router.yaml:2:20: at sinks.file: .*ENOENT/),
      matching(/^router.yaml:2:20: at sinks.tcp: .*ECONNREFUSED/),
      'The previous version of router.yaml failed too, so the router ends',
    ]);
    expect([status, contentOf('rollback.log')]).toEqual([1, 'kept\n']);
  });
});

testOnLinux(
  '200 reloads under load write each accepted line once, and leave no descriptor open',
  async () => {
    const [port, taken] = await Promise.all([freePort(), listen()]);
    const good = `
    sinks: { file: { path: all.log } }
    filters: { batch: { size: 50, waitMs: ${LONG}, to: [file] } }
    sources:
      stdin: { to: [batch] }
      tcp: { port: ${port}, to: [batch], graceMs: ${LONG} }
`;
    const rounds = [
      [good, LOADED],
      [good.replace('size', 'sise'), matching(/sise: unknown field/)],
      [good, LOADED],
      [
        `${good}      tcp/taken: { port: ${taken.port}, to: [file] }`,
        matching(/:7:7: .*EADDRINUSE/),
        WENT_BACK,
      ],
    ];
    const router = await start(good);
    const descriptors = () => readdirSync(`/proc/${router.child.pid}/fd`).length;
    const atStart = descriptors();

    // A sender counts its lines as accepted if their connection closes with no error.
    let [count, flowing] = [0, true];
    const accepted = { stdin: [], short: [], long: [] };
    const keepSending = async (send) => {
      while (flowing) await send().then(() => sleep(1));
    };
    const flows = [
      keepSending(async () => {
        const line = `stdin ${count++}`;
        accepted.stdin.push(line);
        router.child.stdin.write(line.slice(0, 3));
        await sleep(1);
        router.child.stdin.write(`${line.slice(3)}\n`);
      }),
      keepSending(async () => {
        const line = `short ${count++}`;
        if (await sender(port).send(`${line}\n`)) accepted.short.push(line);
      }),
      keepSending(async () => {
        const [{ socket, closed }, lines] = [sender(port), []];
        for (; flowing && socket.writable && !socket.readableEnded; await sleep(1)) {
          lines.push(`long ${count++}`);
          socket.write(`${lines.at(-1)}\n`);
        }
        socket.end();
        if (await closed) accepted.long.push(...lines);
      }),
    ];
    for (let round = 0; round < 200; round++) {
      const [config, ...lines] = rounds[round % rounds.length];
      router.reload(config);
      expect(await router.logged(lines.length)).toEqual(lines);
    }
    flowing = false;
    await Promise.all(flows);
    router.reload(good);
    expect([await router.logged(), descriptors()]).toEqual([[LOADED], atStart]);
    router.child.stdin.end();
    const { status, stderr } = await router.terminate();

    const written = contentOf('all.log').split('\n');
    for (const [name, lines] of Object.entries(accepted)) {
      expect(lines.length).toBeGreaterThan(10);
      expect(written.filter((line) => line.startsWith(name))).toEqual(lines);
    }
    const total = Object.values(accepted).flat().length;
    expect([status, stderr]).toEqual([0, `${STOPPING}\nfile all.log: ${total} lines\n`]);
  },
);

test('a slow sink holds a sender back through a batch, and a stop waits for the lines of a sender that has finished', async () => {
  let received = 0;
  const [port, peer] = await Promise.all([freePort(), listen((socket) => socket.pause())]);
  const connected = once(peer.server, 'connection');
  const router = await start(`
    sources: { tcp: { port: ${port}, to: [batch], graceMs: 1000 } }
    filters: { batch: { size: 1000000, to: [tcp] } }
    sinks: { tcp: { host: 127.0.0.1, port: ${peer.port}, timeoutMs: ${LONG} } }`);
  const [sink] = await connected;
  const { socket, closed } = sender(port, { allowHalfOpen: true });
  const megabyte = `${'x'.repeat(1023)}\n`.repeat(1024);
  // The operating system's buffers take a few megabytes. Anything more would be in the router's memory.
  let megabytes = 0;
  for (let flows = true; flows && megabytes < 128; megabytes++)
    flows = await Promise.race([
      new Promise((resolve) => socket.write(megabyte, () => resolve(true))),
      sleep(300, false),
    ]);
  expect(megabytes).toBeLessThan(128);

  socket.end();
  const ended = router.terminate();
  await once(socket, 'end');
  // Let the grace period pass while the sink still reads nothing.
  await sleep(1200);
  await once(sink.on('data', ({ length }) => (received += length)).resume(), 'end');
  expect([await closed, (await ended).status, received]).toEqual([true, 0, megabytes * 2 ** 20]);
});

test('a line that is too long is refused before its end comes, and a reset loses only the unfinished line', async () => {
  const port = await freePort();
  const router = await start(`
    sources: { tcp: { port: ${port}, to: [batch], maxLineBytes: 5 }, stdin: { to: [batch] } }
    filters: { batch: { waitMs: 1, to: [console] } }
    sinks: { console: }`);
  const { socket } = sender(port);
  socket.write('12345\n123456');
  expect(await router.logged()).toEqual([
    matching(/: refused a line of over 5 bytes. To allow it, raise maxLineBytes$/),
  ]);
  socket.write(`${'x'.repeat(1_000_000)}\nnext\nhal`);
  expect(await router.printed(2)).toEqual(['12345', 'next']);
  socket.write('f\nha');
  expect(await router.printed()).toEqual(['half']);
  socket.resetAndDestroy();
  expect(await router.logged()).toEqual([matching(/ECONNRESET. Dropped an unfinished line of 2 bytes$/)]);

  router.child.stdin.end(`${'x'.repeat(2 ** 20 + 1)}\nlast`);
  expect(await router.logged()).toEqual([matching(/^stdin: refused a line of over 1048576 bytes/)]);
  expect(await router.terminate()).toMatchObject({ status: 1, stdout: 'last\n' });
});
