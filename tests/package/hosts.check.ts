// npm run test:package. It runs the manual's page of frameworks against the real ones, with servers on loopback.
import { linesOf, shownOn, textsOf } from '../support/pages';
import { consumer } from './consumer';

const PAGE = 'docs/frameworks.md';
const { write, node } = consumer(
  ...'typescript@6 @types/node@20 hono@4 @hono/node-server@2 @hono/standard-validator@0.4 @trpc/server@11'.split(
    ' ',
  ),
  ...'@nestjs/common@12 @nestjs/core@12 @nestjs/platform-express@12 rxjs@7 dataloader@2 p-limit@7'.split(' '),
);

/** Follows the page's program, and prints one more line: the answers of each host. */
const CLIENT = `
  import { getRequestListener } from '@hono/node-server';
  import { createHTTPServer } from '@trpc/server/adapters/standalone';
  import { once } from 'node:events';
  import { createServer } from 'node:http';

  await nest.init();
  console.error = () => undefined;
  const prices = registry.container.resolve(Prices);
  const priceOf = prices.of;
  prices.of = (sku) => {
    if (sku === 'down') throw new Error('password=secret');
    return priceOf(sku);
  };
  const servers = { Hono: createServer(getRequestListener(hono.fetch)), tRPC: createHTTPServer({ router }), NestJS: nest.getHttpServer() };
  const answers: Record<string, Record<string, unknown>> = {};
  for (const [host, server] of Object.entries(servers)) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    answers[host] = {};
    for (const [name, body] of Object.entries({
      good: { sku: 'tea', quantity: '2' },
      bad: { sku: 7, quantity: 'two' },
      refused: { sku: 'jam', quantity: 1 },
      failing: { sku: 'down', quantity: 1 },
    })) {
      const options = { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
      const response = await fetch('http://127.0.0.1:' + server.address().port + '/lines', options);
      answers[host][name] = { status: response.status, body: await response.text() };
    }
    server.closeAllConnections();
    server.close();
  }
  console.log(JSON.stringify(answers));`;

let lines, answers;
beforeAll(() => {
  write('page.mts', [...textsOf(PAGE, 'ts'), CLIENT].join('\n'));
  const { compilerOptions } = JSON.parse(textsOf('README.md', 'json')[0]);
  const options = { ...compilerOptions, module: 'nodenext', types: ['node'], skipLibCheck: true };
  node(
    'node_modules/typescript/bin/tsc',
    '--project',
    write('tsconfig.json', JSON.stringify({ compilerOptions: options, files: ['page.mts'] })),
  );
  lines = linesOf(node('page.mjs'));
  answers = JSON.parse(lines.pop());
});

test('the page compiles, and prints what it shows', () => {
  expect(lines).toEqual(shownOn(PAGE));
});

describe.each([
  ['Hono', 200, (name) => `"path":["${name}"]`],
  ['tRPC', 200, (name) => `"path":["${name}"]`],
  ['NestJS', 201, (name) => `"${name}: `],
])('%s', (host, success, pathText) => {
  test('hands the handler an instance', () => {
    expect(answers[host].good).toEqual({ status: success, body: expect.stringContaining('{"cents":900}') });
  });

  test('answers a bad body with a 400 and every path', () => {
    const { bad, refused } = answers[host];
    expect([bad.status, refused.status]).toEqual([400, 400]);
    for (const text of [pathText('sku'), pathText('quantity')]) expect(bad.body).toContain(text);
    for (const text of [pathText('sku'), 'no such product']) expect(refused.body).toContain(text);
  });

  test('answers a failing service with a 500 that tells the client nothing', () => {
    expect(answers[host].failing).toEqual({
      status: 500,
      body: expect.not.stringMatching(/secret|Line|Prices|stack/),
    });
  });
});
