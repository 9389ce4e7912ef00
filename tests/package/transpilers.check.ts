// npm run test:package. Each tool runs the app, and a factory that relies on emitted parameter types.
import { join } from 'node:path';
import { outputOf } from '../support/programs';
import { APP_RESULT, consumer } from './consumer';

const { folder, write, node } = consumer('vite@8', 'vitest@4', '@swc/core@1', 'bun@1', 'deno@2');
const EXPECTED = `${APP_RESULT} hello metadata`;
const IMPORTS = `import { main } from './app.ts'; import { greeting } from './metadata.ts';`;
const env = {
  ...process.env,
  DENO_NO_UPDATE_CHECK: '1',
  DENO_DIR: join(folder, 'deno'),
  DO_NOT_TRACK: '1',
  NO_COLOR: '1',
};
const tool = (name, ...args) => outputOf('npx', ['--no', '--', name, ...args], { cwd: folder, env }).trim();

beforeAll(() => {
  const compilerOptions = { experimentalDecorators: true, emitDecoratorMetadata: true };
  write('package.json', '{ "type": "module" }');
  write('tsconfig.json', JSON.stringify({ compilerOptions }));
  write('deno.json', JSON.stringify({ compilerOptions }));
  write('main.ts', `${IMPORTS} main().then((result) => console.log(result, greeting));`);
});

test('Vite 8', () => {
  write(
    'vite.config.js',
    `export default { build: { rolldownOptions: { input: 'main.ts', output: { entryFileNames: 'main.js' } } } };`,
  );
  tool('vite', 'build', '--outDir', 'vite');
  expect(node('vite/main.js')).toBe(EXPECTED);
});

test('vitest 4', () => {
  write(
    'main.test.ts',
    `import { expect, test } from 'vitest'; ${IMPORTS}
     test('app', async () => expect((await main()) + ' ' + greeting).toBe('${EXPECTED}'));`,
  );
  expect(JSON.parse(tool('vitest', 'run', '--reporter=json'))).toMatchObject({
    numPassedTests: 1,
    numFailedTests: 0,
  });
});

test('swc', () => {
  write('swc/package.json', '{}');
  write(
    'swc.cjs',
    `const jsc = {
       target: 'es2022',
       parser: { syntax: 'typescript', decorators: true },
       transform: { legacyDecorator: true, decoratorMetadata: true },
     };
     for (const name of ['main', 'app', 'tokens', 'models', 'metadata']) {
       const { code } = require('@swc/core').transformFileSync(name + '.ts', { jsc, module: { type: 'commonjs' } });
       require('node:fs').writeFileSync('swc/' + name + '.js', code.replaceAll('.ts"', '"'));
     }`,
  );
  node('swc.cjs');
  expect(node('swc/main.js')).toBe(EXPECTED);
});

test('Bun', () => {
  expect(tool('bun', '--no-install', 'main.ts')).toBe(EXPECTED);
});

test.each([
  ['bun', ['--no-install']],
  ['deno', ['run', '--cached-only', '--allow-read', '--allow-env']],
])('discover under %s imports a TypeScript plugin that awaits, in a package with no type', (name, flags) => {
  write('untyped/package.json', '{}');
  write(
    'untyped/plugin.ts',
    `import { factory, key } from 'factory-registry'; await 0;
     export default factory(key<void>('Late'))(class Late { build() {} });`,
  );
  write(
    'discover.ts',
    `import { discover } from 'factory-registry/node'; console.log((await discover('untyped/*.ts'))[0].name);`,
  );
  expect(tool(name, ...flags, 'discover.ts')).toBe('Late');
});

test('Deno', () => {
  expect(tool('deno', 'run', '--cached-only', '--sloppy-imports', '--allow-read', 'main.ts')).toBe(EXPECTED);
});
