// npm run test:package. The Fastify plugin of the packed package, and the client types made from its OpenAPI document.
import { read } from '../support/pages';
import { verdictOn } from '../support/openapi';
import { consumer, install } from './consumer';

const COMPILERS = ['5.4', '6', '7'];
const { folder, write, node } = consumer(
  ...COMPILERS.map((version) => `ts-${version}@npm:typescript@${version}`),
  // openapi-typescript needs TypeScript 5.
  ...'typescript@5 openapi-typescript@7 @types/node@20 fastify@5 @fastify/swagger@9'.split(' '),
);
const ANSWER = { lines: [{ type: 'product', sku: 'tea', cents: 450 }], currency: 'EUR', shop: 7 };

function compile(version, files) {
  const compilerOptions = {
    target: 'es2022',
    module: 'node16',
    strict: true,
    experimentalDecorators: true,
    skipLibCheck: true,
    types: ['node'],
  };
  node(
    `node_modules/ts-${version}/bin/tsc`,
    '--project',
    write('tsconfig.json', JSON.stringify({ compilerOptions, files })),
  );
}

const run = (file, openapi = '3.0.3') =>
  JSON.parse(
    node(
      '-e',
      `import('./${file}').then(({ main }) => main('${openapi}')).then(JSON.stringify).then(console.log)`,
    ),
  );

test('the other entries load nothing of Fastify', () => {
  const loadedBy = (...entries) =>
    node('-p', `${JSON.stringify(entries)}.map(require), Object.keys(require.cache).join()`).includes(
      'node_modules/fastify',
    );
  expect(loadedBy('factory-registry', 'factory-registry/node', 'factory-registry/compile')).toBe(false);
  expect(loadedBy('factory-registry/fastify')).toBe(true);
});

test.each(COMPILERS)(
  'with TypeScript %s, CommonJS and ES modules share the central registry with the plugin',
  (version) => {
    write('shop.mts', read('tests/package/programs/shop.ts'));
    compile(version, ['shop.ts', 'shop.mts']);
    expect([run('shop.js').answer, run('shop.mjs').answer]).toEqual([ANSWER, ANSWER]);
  },
);

test.each(['3.0.3', '3.1.0'])(
  'openapi-typescript makes types from OpenAPI %s whose unions narrow by tag',
  (openapi) => {
    compile('6', ['shop.ts']);
    const { document } = run('shop.js', openapi);
    expect(verdictOn(document)).toEqual({ valid: true });
    node(
      'node_modules/openapi-typescript/bin/cli.js',
      write('openapi.json', JSON.stringify(document)),
      '--output',
      'api.ts',
    );
    write(
      'client.ts',
      `import type { components, paths } from './api';
     type Operation = paths['/{shop}/orders']['post'];
     type Sent = Operation['requestBody']['content']['application/json'];
     type Received = Operation['responses'][200]['content']['application/json'];

     export const parameters: Operation['parameters'] = { path: { shop: 7 }, query: { coupon: 'A', to: { city: 'Bonn' } } };
     export const named: components['schemas']['NewOrder'] = { pin: '1', lines: [] };
     export const sent: Sent = { pin: '1', lines: [{ type: 'bundle', name: null, lines: [{ type: 'product', sku: 'tea' }] }] };
     // @ts-expect-error a product needs its sku
     export const incomplete: Sent = { pin: '1', lines: [{ type: 'product' }] };
     // @ts-expect-error there is no such tag
     export const unknown: Sent = { pin: '1', lines: [{ type: 'coupon', sku: 'tea' }] };

     export function centsOf(line: Received['lines'][number]): number {
       // @ts-expect-error only a product has cents
       line.cents;
       return line.type === 'product' ? line.cents : line.lines.map(centsOf).reduce((a, b) => a + b, 0);
     }`,
    );
    compile('6', ['client.ts']);
  },
);

test('the oldest versions that the peer ranges allow work too', () => {
  compile('6', ['shop.ts']);
  install(folder, 'fastify@5.0.0', '@fastify/swagger@9.0.0');
  const { answer, document } = run('shop.js');
  expect([answer, verdictOn(document)]).toEqual([ANSWER, { valid: true }]);
}, 600_000);
