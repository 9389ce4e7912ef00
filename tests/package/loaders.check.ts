// npm run test:package. `discover` loads TypeScript plugins with the program's compiler, also on a Node that can strip
// types itself.
import { join } from 'node:path';
import { outputOf } from '../support/programs';
import { consumer } from './consumer';

const { folder, write } = consumer('typescript@5.9', 'ts-node@10', 'tsx@4', '@types/node@20');

function node22() {
  if (!process.env.NODE_22)
    throw new Error('Run `source .ci/install`, or set NODE_22 to the path of Node 22');
  return process.env.NODE_22;
}

const DECORATED = `
  import { factory, named } from 'factory-registry';
  import { Greeting } from '../greeting.js';
  @factory(named(Greeting, 'NAME'))
  export class Plugin { build(): string { return 'NAME'; } }`;

/** Writes a program whose plugins import its family, so that a second copy of that module would have no names. */
function program(type, plugins, extension) {
  const file = (name, text) => write(`${type}/${name}`, text.replace(/(greeting)\.js/, `$1${extension}`));
  const compilerOptions = {
    target: 'es2022',
    module: 'node16',
    experimentalDecorators: true,
    skipLibCheck: true,
  };
  file('package.json', JSON.stringify({ type }));
  file('tsconfig.json', JSON.stringify({ compilerOptions }));
  file(
    'greeting.ts',
    `import { family } from 'factory-registry'; export const Greeting = family<string>('Greeting', 'type');`,
  );
  for (const [name, text] of Object.entries(plugins))
    file(`plugins/${name}`, String(text).replaceAll('NAME', name));
  file(
    'main.ts',
    `import { registry } from 'factory-registry';
     import { discover } from 'factory-registry/node';
     import { Greeting } from './greeting.js';
     void discover('plugins/*').then(() => console.log(registry.variantsOf(Greeting).join()));`,
  );
}

beforeAll(() => {
  // Node could strip this plugin's types, but would not find the module that it imports.
  const undecorated = `
    import { named, registry } from 'factory-registry';
    import { Greeting } from '../greeting.js';
    registry.register(named(Greeting, 'NAME'), (): string => 'NAME');`;
  program('commonjs', { 'a.ts': DECORATED, 'b.ts': undecorated, 'c.cts': DECORATED }, '');
  program('module', { 'a.ts': DECORATED, 'b.ts': `${undecorated} await 0;`, 'c.mts': DECORATED }, '.js');
});

test('NODE_22 is a Node 22 that strips types', () => {
  expect(outputOf(node22(), ['-p', 'process.version + process.features.typescript'])).toMatch(
    /^v22\..*strip/,
  );
});

describe.each([
  ['this Node', () => process.execPath],
  ['Node 22', node22],
])('on %s, discover loads TypeScript plugins', (_name, node) => {
  test.each([
    ['ts-node', 'commonjs', ['../node_modules/ts-node/dist/bin.js'], 'a.ts,b.ts,c.cts'],
    ['ts-node/register', 'commonjs', ['--require', 'ts-node/register/transpile-only'], 'a.ts,b.ts,c.cts'],
    ['ts-node/esm', 'module', ['--loader', 'ts-node/esm/transpile-only'], 'a.ts,b.ts,c.mts'],
    ['tsx', 'commonjs', ['--import', 'tsx'], 'a.ts,b.ts,c.cts'],
    ['tsx', 'module', ['--import', 'tsx'], 'a.ts,b.ts,c.mts'],
  ])('under %s, in a package of the type %s', (_loader, type, flags, names) => {
    expect(outputOf(node(), [...flags, 'main.ts'], { cwd: join(folder, type) }).trim()).toBe(names);
  });
});

test('with no compiler, discover on Node 22 loads a plugin whose types Node strips', () => {
  write(
    'stripped/plugin.ts',
    `import { factory, key } from 'factory-registry'; await 0;
     export default factory(key<void>('Stripped'))(class Stripped { build(): void {} });`,
  );
  const main = `require('factory-registry/node').discover('stripped/*').then(([{ name }]) => console.log(name))`;
  expect(outputOf(node22(), ['-e', main], { cwd: folder }).trim()).toBe('Stripped');
});
