import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { Database as Sqlite } from 'node-sqlite3-wasm';
import { join } from 'node:path';
import { root, scratch, TSX } from '../support/programs';

const { folder, write } = scratch();

// Prints each close of the database and each call of `process.exit`.
const observer = write(
  'observer.cjs',
  `const { Database } = require(${JSON.stringify(require.resolve('node-sqlite3-wasm'))});
  const { close } = Database.prototype;
  Database.prototype.close = function () {
    close.call(this);
    console.log('database closed');
  };
  process.exit = () => console.log('process.exit was called');`,
);

let child;
afterEach(() => child.kill('SIGKILL'));

function launch(settings) {
  child = spawn('node', [...TSX, '--require', observer, 'examples/service/main.ts'], {
    cwd: root,
    env: { ...process.env, ...settings },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) child[stream].on('data', (text) => (output[stream] += text));
  return once(child, 'close').then(([code, signal]) => ({ status: code ?? signal, ...output }));
}

async function listening(DATABASE) {
  const ended = launch({ PORT: '0', DATABASE });
  const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)/.exec(String(await once(child.stdout, 'data')));
  const cleanEnd = { status: 0, stdout: `Listening on ${url}\ndatabase closed\n`, stderr: '' };
  return { url, port: Number(port), ended, cleanEnd };
}

function storedReferences(file) {
  const sql = new Sqlite(file);
  const rows = sql.all('SELECT reference FROM orders');
  sql.close();
  return rows.map(({ reference }) => reference).sort();
}

const orderOf = (reference) =>
  JSON.stringify({ reference, lines: [{ type: 'product', sku: 'tea', quantity: 1 }] });

test('SIGTERM under load loses no accepted order', async () => {
  const file = join(folder, 'load.db');
  const { url, ended, cleanEnd } = await listening(file);
  const headers = { 'content-type': 'application/json', 'x-tenant': 'north' };
  const accepted = [];
  async function client(name) {
    for (let count = 0; ; count++) {
      const reference = `${name}-${count}`;
      const request = { method: 'POST', headers, body: orderOf(reference) };
      const response = await fetch(`${url}/orders`, request).catch(() => undefined);
      await response?.arrayBuffer();
      // A server that is closing refuses the connection, or answers 503.
      if (!response || response.status === 503) return;
      expect(response.status).toBe(201);
      if (accepted.push(reference) === 50) child.kill('SIGTERM');
    }
  }
  await Promise.all(Array.from({ length: 20 }, (_, name) => client(name)));
  expect(await ended).toEqual(cleanEnd);
  expect(accepted.length).toBeGreaterThan(50);
  expect(storedReferences(file)).toEqual(accepted.sort());
});

test('a request whose body comes after SIGTERM is still built and saved', async () => {
  const file = join(folder, 'late.db');
  const { port, ended, cleanEnd } = await listening(file);
  const body = orderOf('late');
  const socket = connect(port, '127.0.0.1');
  socket.write(
    'POST /orders HTTP/1.1\r\nhost: test\r\nx-tenant: north\r\ncontent-type: application/json\r\n' +
      `content-length: ${body.length}\r\nexpect: 100-continue\r\n\r\n`,
  );
  expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 100/);
  child.kill('SIGTERM');
  for (let isListening = true; isListening;) {
    const probe = connect(port, '127.0.0.1');
    isListening = await once(probe, 'connect').then(
      () => true,
      () => false,
    );
    probe.destroy();
  }
  socket.write(body);
  expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 201/);
  expect(await ended).toEqual(cleanEnd);
  expect(storedReferences(file)).toEqual(['late']);
});

test('a port in use gives one error, and leaves the database closed', async () => {
  const holder = createServer().listen(0, '127.0.0.1');
  await once(holder, 'listening');
  const ended = await launch({ PORT: holder.address().port, DATABASE: join(folder, 'port.db') });
  holder.close();
  expect(ended).toEqual({
    status: 1,
    stdout: 'database closed\n',
    stderr: expect.stringMatching(/^.*1 problem\n.*Server.*EADDRINUSE.*\n$/),
  });
});

test('a file that is no database gives one error, and is closed', async () => {
  expect(await launch({ PORT: '0', DATABASE: write('text.db', 'This text is no database.') })).toEqual({
    status: 1,
    stdout: 'database closed\n',
    stderr: expect.stringMatching(/^.*1 problem\n.*Database.*not a database.*\n$/),
  });
});

test('every bad setting is listed', async () => {
  expect(await launch({ PORT: 'eighty', DATABASE: join(folder, 'missing/orders.db') })).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(
      /^.*2 problems\n {2}at PORT: expected a port.*\n {2}at DATABASE: expected a file.*\n$/,
    ),
  });
});

test('a bad port keeps the database from being opened', async () => {
  const file = join(folder, 'unopened.db');
  expect(await launch({ PORT: '70000', DATABASE: file })).toMatchObject({ status: 1, stdout: '' });
  expect(existsSync(file)).toBe(false);
});
