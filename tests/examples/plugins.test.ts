import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { checkerOf } from '../support/json-schema';
import { read } from '../support/pages';
import { outputOf, root, run, scratch, script } from '../support/programs';

const { folder, write } = scratch();
const ROUTER = ['--import', 'tsx', 'examples/plugins/main.ts'];
const configure = (...sinks) => write('config.json', JSON.stringify({ sinks }));
const file = (path) => ({ type: 'file', path });
const contentOf = (path, encoding = 'utf8') => readFileSync(join(folder, path), encoding);
const LOADED = /^Loaded .*\n/gm;
// These tests count descriptors in /proc, or write to /dev/full.
const testOnLinux = existsSync('/proc/self/fd') ? test : test.skip;

const cleanUps = [];
afterEach(() => cleanUps.splice(0).forEach((cleanUp) => cleanUp()));

/** Starts a TCP server on loopback. By default it keeps the text of each connection. */
async function listen(onSocket, options = {}) {
  const [texts, sockets] = [[], []];
  const server = createServer(options, (socket) => {
    sockets.push(socket.on('error', () => undefined));
    const index = texts.push('') - 1;
    if (onSocket) onSocket(socket);
    else socket.on('data', (text) => (texts[index] += text));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  cleanUps.push(() => server.close() && sockets.forEach((socket) => socket.destroy()));
  const { port } = server.address();
  return { server, texts, name: `tcp 127.0.0.1:${port}`, sink: { type: 'tcp', host: '127.0.0.1', port } };
}

/** Starts the router, and waits until it has loaded these sinks. */
async function start(sinks, nodeOptions = []) {
  const child = spawn('node', [...nodeOptions, ...ROUTER, configure(...sinks)], { cwd: root });
  cleanUps.push(() => child.kill());
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].on('data', (text) => (output[name] += text));
  const closed = once(child, 'close');
  const router = {
    child,
    output,
    send: (text) => new Promise((resolve) => child.stdin.write(text, resolve)),
    async until(name, pattern, count = 1) {
      while (output[name].split(pattern).length <= count) {
        const data = once(child[name], 'data').then(() => true);
        if (!(await Promise.race([data, closed.then(() => false)])))
          throw new Error(`The router ended: ${output.stderr}`);
      }
    },
    reload(...next) {
      configure(...next);
      child.kill('SIGHUP');
    },
    async end(input) {
      child.stdin.end(input);
      const [status] = await closed;
      return { status, stdout: output.stdout, stderr: output.stderr.replace(LOADED, '') };
    },
  };
  await router.until('stderr', LOADED);
  return router;
}

test('--list prints the names, and strict mode has no warning', () => {
  expect(script('example:plugins', '--list')).toEqual({
    status: 0,
    stdout: 'console\nfile\ntcp\n',
    stderr: '',
  });
});

test('--schema prints a JSON Schema that accepts the sample and refuses bad files', () => {
  const accepts = checkerOf(JSON.parse(outputOf('node', [...ROUTER, '--schema'])));
  const tcp = { type: 'tcp', host: '127.0.0.1', port: 1 };
  expect(accepts(JSON.parse(read('examples/plugins/sample.json')))).toBe(true);
  expect(accepts({ $schema: './schema.json', sinks: [tcp] })).toBe(true);
  const bad = [[], [{ type: 'fax' }], [{ type: 'file' }], [{ ...tcp, port: '1' }], [{ ...tcp, prot: 1 }]];
  expect(bad.filter((sinks) => accepts({ sinks }))).toEqual([]);
});

test('the sample uses the console sink of the higher priority, and each sink is counted', () => {
  const sample = write('sample.json', read('examples/plugins/sample.json'));
  const input = 'user=ada password="a b"\n\nPassword=x no line end';
  const { status, stdout, stderr } = run('node', [...ROUTER, sample], { input });
  expect(stdout).toBe('user=ada password=***\n\nPassword=*** no line end\n');
  expect(contentOf('router.log')).toBe(`${input}\n`);
  expect(stderr.replace(LOADED, '').split('\n').sort()).toEqual([
    '',
    'console: 3 lines',
    'file router.log: 3 lines',
  ]);
  expect(status).toBe(0);
});

test('a long line, and bytes that are not UTF-8, pass unchanged', async () => {
  const input = `${'caf\xe9 '.repeat(100_000)}\r\n\xc3\xa9\n`;
  const router = await start([file('bytes.log')]);
  expect((await router.end(Buffer.from(input, 'latin1'))).stderr).toBe('file bytes.log: 2 lines\n');
  expect(contentOf('bytes.log', 'latin1') === input).toBe(true);
});

test("the socket's module is loaded only if the configuration names it", async () => {
  const probe = write(
    'probe.js',
    `if (require('node:worker_threads').isMainThread)
       process.on('exit', () => console.log(Object.keys(require.cache).some((path) => path.endsWith('socket.ts'))));`,
  );
  const outputs = [];
  for (const sink of [file('probe.log'), (await listen()).sink])
    outputs.push((await (await start([sink], ['--require', probe])).end()).stdout);
  expect(outputs).toEqual(['false\n', 'true\n']);
});

test('a bad configuration at the start has every problem printed with its path', async () => {
  const { server, sink: refused } = await listen();
  await once(server.close(), 'close');
  const sinks = [
    file('good.log'),
    refused,
    file('none/a.log'),
    file('.'),
    { type: 'tpc' },
    { ...refused, port: 0 },
  ];
  const { status, stderr } = run('node', [...ROUTER, configure(...sinks)], { input: 'a\n' });
  expect(stderr.match(/at sinks.*/g)).toEqual(
    [
      /\[1\]: .*ECONNREFUSED/,
      /\[2\]: .*ENOENT/,
      /\[3\]: .*EISDIR/,
      /\[4\]\.type: .*Did you mean "tcp"/,
      /\[5\]\.port: /,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect([status, contentOf('good.log')]).toEqual([1, '']);
});

testOnLinux('200 good and bad reloads lose no line, and leave no file or socket open', async () => {
  const peer = await listen();
  const good = [file('all.log'), peer.sink];
  const router = await start(good);
  const descriptors = () => readdirSync(`/proc/${router.child.pid}/fd`).length;
  const [atStart, counts] = [descriptors(), new Set()];

  let [sent, flowing] = ['', true];
  const flow = (async () => {
    // Each write ends in the middle of a line.
    for (let line = 0; flowing; line++) {
      sent += ` ${line}\nline`;
      await router.send(` ${line}\nline`);
      await new Promise((resolve) => setTimeout(resolve));
    }
  })();
  const bad = [{ type: 'fax' }, file('none/a.log'), { ...peer.sink, port: 'x' }];
  for (let round = 1; round <= 100; round++) {
    router.reload(...good, file('other.log'), bad[round % bad.length]);
    await router.until('stderr', /at sinks\[3\].*\n/, round);
    counts.add(descriptors());
    router.reload(...good);
    await router.until('stderr', LOADED, round + 1);
    counts.add(descriptors());
  }
  flowing = false;
  await flow;
  const { status, stderr } = await router.end();

  const lines = sent.split('\n');
  expect([...counts]).toEqual([atStart]);
  expect(contentOf('all.log').split('\n')).toEqual([...lines, '']);
  expect(peer.texts.join('').split('\n')).toEqual([...lines, '']);
  expect(peer.texts).toHaveLength(201);
  expect(peer.texts.filter(Boolean).length).toBeGreaterThan(1);
  expect(peer.texts.filter((text) => text && !text.endsWith('\n'))).toEqual([]);
  expect(contentOf('other.log')).toBe('');
  expect(
    stderr
      .replace(/^.*: 1 problem\n {2}at sinks\[3\].*\n/gm, '')
      .split('\n')
      .sort(),
  ).toEqual(['', `file all.log: ${lines.length} lines`, `${peer.name}: ${lines.length} lines`]);
  expect(status).toBe(0);
});

test('a reload of a half-written file or of no sinks keeps the old sinks', async () => {
  const router = await start([{ type: 'console' }]);
  write('config.json', '{ "sinks": [');
  router.child.kill('SIGHUP');
  await router.until('stderr', 'config.json: it is not valid JSON');
  router.reload();
  await router.until('stderr', 'at sinks: ');
  expect(await router.end('a\n')).toMatchObject({ status: 0, stdout: 'a\n' });
});

describe('during a slow reload', () => {
  /** Starts a reload that waits to open a named pipe, until `finish` reads the pipe. */
  async function slowReload(name) {
    outputOf('mkfifo', [join(folder, name)]);
    const peer = await listen();
    const router = await start([{ type: 'console' }]);
    router.reload(peer.sink, file(name));
    await once(peer.server, 'connection');
    return { router, finish: () => readFile(join(folder, name), 'utf8') };
  }

  test('lines still flow, and a later reload wins', async () => {
    const { router, finish } = await slowReload('first.pipe');
    router.reload(file('latest.log'));
    await router.send('during\n');
    await router.until('stdout', 'during\n');
    const piped = finish();
    await router.until('stderr', LOADED, 3);
    expect((await router.end('after\n')).status).toBe(0);
    expect([await piped, contentOf('latest.log')]).toEqual(['', 'after\n']);
  });

  test('the input may end, and the new sinks are closed too', async () => {
    const { router, finish } = await slowReload('second.pipe');
    const result = router.end('last');
    await router.until('stdout', 'last\n');
    expect(await finish()).toBe('');
    expect(await result).toEqual({ status: 0, stdout: 'last\n', stderr: 'console: 1 lines\n' });
  });
});

test('a peer that disconnects is reported once, the other sinks go on, and a reload connects again', async () => {
  const peer = await listen();
  const accepted = once(peer.server, 'connection');
  const router = await start([peer.sink, { type: 'console' }]);
  const [socket] = await accepted;
  await once(socket.end(), 'close');
  for (const line of ['one\n', 'two\n']) {
    await router.send(line);
    await router.until('stdout', line);
  }
  router.child.kill('SIGHUP');
  await router.until('stderr', LOADED, 2);
  const { status, stdout, stderr } = await router.end('three\n');
  expect(stderr.match(/.* failed.*/g)).toEqual([
    `${peer.name} failed, and gets no lines until a reload: the peer closed the connection`,
  ]);
  expect(stderr).toContain(`${peer.name}: 1 lines`);
  expect([status, stdout, peer.texts]).toEqual([1, 'one\ntwo\nthree\n', ['', 'three\n']]);
});

testOnLinux('a full disk is reported, and the other sinks go on', async () => {
  const router = await start([file('/dev/full'), { type: 'console' }]);
  expect(await router.end('a\n')).toEqual({
    status: 1,
    stdout: 'a\n',
    stderr: expect.stringMatching(/^file \/dev\/full failed.*ENOSPC.*\nconsole: 1 lines\n$/),
  });
});

test('a peer that reads nothing holds the input back, until its time is up', async () => {
  const peer = await listen((socket) => socket.pause());
  const router = await start([{ ...peer.sink, timeoutMs: 1000 }]);
  const megabyte = `${'x'.repeat(1023)}\n`.repeat(1024);
  // The operating system's buffers take a few megabytes. Anything more would be in the router's memory.
  let megabytes = 0;
  for (; megabytes < 64 && !router.output.stderr.includes('failed'); megabytes++) await router.send(megabyte);
  expect(megabytes).toBeLessThan(64);
  expect(await router.end()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no answer within 1000 ms'),
  });
});

test('a peer that never closes its side is reported, and does not keep the router running', async () => {
  const peer = await listen(undefined, { allowHalfOpen: true });
  const router = await start([{ ...peer.sink, timeoutMs: 1000 }]);
  expect(await router.end()).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${peer.name}: no answer`),
  });
});
