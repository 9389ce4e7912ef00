// npm run bench:fastify [-- speed | heap]
// Requests a second through the Fastify plugin and through fastify-type-provider-zod, and the plugin's heap.
import assert from 'node:assert/strict';
import { Buffer } from 'node:buffer';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { connect } from 'node:net';
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROUNDS = Number(process.env.BENCH_ROUNDS ?? 21);
/** Which contenders run. */
const ONLY = new RegExp(process.env.BENCH_ONLY ?? '');
/** The `dist` folder of another build of this library. It runs in turn with this one. */
const BEFORE = process.env.BENCH_BEFORE;
const DIST = fileURLToPath(new URL('../dist', import.meta.url));
const REQUESTS = 4_000;
const WARM_UP_REQUESTS = 20_000;
const CONNECTIONS = 32;
/** Each ratio compares a contender with the first. A ratio above 1 is faster. */
const CONTENDERS = [
  'zod with a child container',
  'zod with no container',
  'factory-registry',
  'factory-registry, compiled',
]
  .filter((name) => ONLY.test(name))
  .flatMap(withBefore);

function withBefore(name) {
  const current = { label: name, name, dist: DIST };
  if (!BEFORE || !name.startsWith('factory-registry')) return [current];
  return [{ label: `${name}, before`, name, dist: resolve(BEFORE) }, current];
}

const linesOf = (count) =>
  Array.from({ length: count }, (_, index) => ({ sku: 'tea', quantity: index + 1, gift: false }));
const receiptOf = (count) => ({
  id: 1,
  tenant: 'north',
  reference: 'A1',
  lines: linesOf(count),
  totalCents: (450 * count * (count + 1)) / 2,
});
const head = (line) => `${line} HTTP/1.1\r\nhost: bench\r\nx-tenant: north\r\n`;

function postOf(count) {
  const body = JSON.stringify({ reference: 'A1', lines: linesOf(count) });
  const text = `${head('POST /orders')}content-type: application/json\r\ncontent-length: ${body.length}\r\n\r\n${body}`;
  return { title: `POST an order of ${count} lines`, text, expected: receiptOf(count) };
}

const WORKLOADS = [
  {
    title: 'GET with params and a query',
    text: `${head('GET /orders/1?currency=EUR')}\r\n`,
    expected: receiptOf(3),
  },
  postOf(3),
  postOf(30),
];

async function startServer({ label, name, dist }) {
  const child = fork(new URL('fastify/server.js', import.meta.url), [name, dist], {
    execArgv: ['--expose-gc'],
  });
  const [port] = await once(child, 'message');
  const ask = async (question) => {
    child.send(question);
    return (await once(child, 'message'))[0];
  };
  return { label, port, ask, stop: () => child.disconnect() };
}

/** Sends `total` requests over kept-alive connections, one at a time on each, and checks every response. */
function load(port, { text, expected }, total) {
  const [request, body] = [Buffer.from(text), JSON.stringify(expected)];
  let left = total;
  const runConnection = () =>
    new Promise((resolve, reject) => {
      const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
      const next = () => (left-- > 0 ? socket.write(request) : socket.end());
      let response = '';
      socket.on('connect', next).on('close', resolve).on('error', reject);
      socket.on('data', (chunk) => {
        response += chunk;
        const start = response.indexOf('\r\n\r\n') + 4;
        if (start < 4 || response.length - start < Number(/content-length: (\d+)/.exec(response)[1])) return;
        assert.equal(response.slice(start), body);
        response = '';
        next();
      });
    });
  return Promise.all(Array.from({ length: CONNECTIONS }, runConnection));
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Compares two contenders round by round, because the machine's speed changes between rounds. */
const medianRatio = (above, below) => median(above.map((value, round) => value / below[round]));

async function reportSpeed(workload) {
  const servers = await Promise.all(CONTENDERS.map(startServer));
  const rows = servers.map((server) => ({ server, rates: [], times: [] }));
  for (const { port } of servers) await load(port, workload, WARM_UP_REQUESTS);
  // The contenders take turns, so that a slow period of the machine affects all of them.
  for (let round = 0; round < ROUNDS; round++) {
    for (const { server, rates, times } of rows) {
      const [{ cpu }, start] = [await server.ask('cpu'), performance.now()];
      await load(server.port, workload, REQUESTS);
      rates.push((1_000 * REQUESTS) / (performance.now() - start));
      times.push(((await server.ask('cpu')).cpu - cpu) / REQUESTS);
    }
  }
  console.log(`\n| ${workload.title} | Requests a second | Ratio | µs of server CPU | Ratio by CPU |`);
  console.log('| --- | --: | --: | --: | --: |');
  const [baseline] = rows;
  for (const { server, rates, times } of rows) {
    const cells = [
      server.label,
      median(rates).toLocaleString('en', { maximumSignificantDigits: 3 }),
      medianRatio(rates, baseline.rates).toFixed(2),
      median(times).toFixed(1),
      medianRatio(baseline.times, times).toFixed(2),
    ];
    console.log(`| ${cells.join(' | ')} |`);
    server.stop();
  }
}

async function reportHeap() {
  const server = await startServer({ name: 'factory-registry', dist: DIST });
  const sizes = [];
  for (let fifth = 0; fifth < 5; fifth++) {
    await load(server.port, postOf(3), 20_000);
    const { heap, open } = await server.ask('heap');
    assert.equal(open, 0, 'every service must have been disposed once');
    sizes.push((heap / 1e6).toFixed(2));
  }
  server.stop();
  console.log(
    `\n| Run | MB of heap after each 20,000 |\n| --- | --- |\n| 100,000 requests | ${sizes.join(', ')} |`,
  );
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : ['speed', 'heap'];
const unknown = chosen.find((name) => name !== 'speed' && name !== 'heap');
if (unknown) throw new Error(`No part is named ${unknown}. There are: speed, heap`);

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}; the median of ${ROUNDS} rounds`,
);
if (chosen.includes('speed')) for (const workload of WORKLOADS) await reportSpeed(workload);
if (chosen.includes('heap')) await reportHeap();
