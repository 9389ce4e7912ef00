// npm run test:package. It installs packages, so it is not part of `npm test`.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { gzipSync } from 'node:zlib';
import * as lib from 'factory-registry';
import { createSourceFile, ScriptTarget, transpileModule } from 'typescript';
import { read, textsOf } from '../support/pages';
import { outputOf, root, scratch } from '../support/programs';
import { APP_RESULT, COMPILED_APP, consumer, install } from './consumer';

const COMPILERS = ['5.4', '5.9', '6', '7'];
const project = consumer(
  ...COMPILERS.map((version) => `ts-${version}@npm:typescript@${version}`),
  'typescript@6',
  'tsx@4',
  'jest@30',
  'ts-jest@29',
);
const { folder, write, node, bundle } = project;
const LEGACY = { experimentalDecorators: true, emitDecoratorMetadata: true };
const tsconfig = (name, compilerOptions, files) =>
  write(
    name,
    JSON.stringify({
      compilerOptions: { target: 'es2022', module: 'node16', strict: true, ...compilerOptions },
      files,
    }),
  );
const tsx = (...args) => node('node_modules/tsx/dist/cli.mjs', ...args);

test('the tarball holds the build, the manual and the licence', () => {
  const files = readdirSync(join(folder, 'node_modules/factory-registry')).filter(
    (name) => name !== 'node_modules',
  );
  expect(files.sort()).toEqual([
    'CHANGELOG.md',
    'CONTRIBUTING.md',
    'LICENSE',
    'README.md',
    'dist',
    'docs',
    'examples',
    'package.json',
    'tests',
  ]);
});

test('publint and @arethetypeswrong/cli pass', () => {
  expect(outputOf('npx', ['publint', '--strict', project.tarball])).toContain('All good');
  expect(outputOf('npx', ['attw', project.tarball])).toContain('No problems found');
});

test('import and require give the same exports, and so one central registry and one BuildError', () => {
  write(
    'both.mjs',
    `import { createRequire } from 'node:module';
     import * as imported from 'factory-registry';
     import { discover } from 'factory-registry/node';
     const require = createRequire(import.meta.url);
     const required = require('factory-registry');
     required.registry.register(Number, Number);
     console.log(
       imported.build(Number, '7'),
       imported.tryBuild(Date, 0).error instanceof required.BuildError,
       Object.keys(required).every((name) => imported[name] === required[name]),
       discover === require('factory-registry/node').discover,
     );`,
  );
  expect(node('both.mjs')).toBe('7 true true true');
});

describe.each(COMPILERS)('TypeScript %s, with skipLibCheck off and no ambient types', (version) => {
  test.each([
    ['legacy', LEGACY, ['app.ts', 'metadata.ts']],
    ['standard', {}, ['app.ts']],
  ])('compiles and runs %s decorators', (kind, options, files) => {
    const outDir = `out-${version}-${kind}`;
    write(
      'entry.mts',
      `import 'factory-registry/compile'; export { discover } from 'factory-registry/node'; export { main } from './app.js';`,
    );
    const strictest = {
      lib: ['es2022'],
      types: [],
      skipLibCheck: false,
      declaration: true,
      exactOptionalPropertyTypes: true,
    };
    const config = tsconfig(`${outDir}.json`, { ...options, ...strictest, outDir, rootDir: '.' }, [
      ...files,
      'entry.mts',
    ]);
    const tsc = `node_modules/ts-${version}/bin/tsc`;
    expect(node(tsc, '--version')).toContain(`Version ${version}.`);
    node(tsc, '--project', config);
    expect(node('-e', `import('./${outDir}/entry.mjs').then(({ main }) => main()).then(console.log)`)).toBe(
      APP_RESULT,
    );
    if (kind === 'legacy')
      expect(node('-p', `require('./${outDir}/metadata').greeting`)).toBe('hello metadata');
  });

  const compile = (name, options, files) => [
    `node_modules/ts-${version}/bin/tsc`,
    '--project',
    tsconfig(
      `${name}-${version}.json`,
      { types: [], rootDir: '.', outDir: `${name}-${version}`, ...options },
      files,
    ),
  ];

  test('writes the declarations of computed values, patches and parts', () => {
    node(...compile('parts', { declaration: true, exactOptionalPropertyTypes: true }, ['parts.ts']));
    expect(node('-e', `require('./parts-${version}/parts').parts().then(console.log)`)).toBe(
      '[{"id":7,"name":"Ada","following":true,"stars":1},{"n":2,"twice":4}]',
    );
  });

  const compileFixture = (source, options) => {
    const paths = { zod: [join(root, 'node_modules/zod/index.d.cts')] };
    const command = compile('fixture', { skipLibCheck: true, lib: ['esnext'], paths, ...options }, [
      write('fixture.ts', source),
    ]);
    return spawnSync(process.execPath, [...command, '--pretty', 'false'], { cwd: folder, encoding: 'utf8' });
  };
  const statementsOf = (source) => createSourceFile('fixture.ts', source, ScriptTarget.Latest).statements;

  test('writes the declarations of families, named keys and decorated classes', () => {
    const source = read('tests/types/fixtures/named-and-wrapped.ts');
    const accepted = statementsOf(source)
      .map(({ pos, end }) => source.slice(pos, end))
      .filter((text) => !text.includes('// error:'));
    expect(compileFixture(accepted.join(''), { declaration: true })).toMatchObject({ stdout: '', status: 0 });
    expect(readFileSync(join(folder, `fixture-${version}/fixture.d.ts`), 'utf8')).toContain(
      'export declare const FileSink: Key<Sink, unknown>;',
    );
  });

  test.each(['computed-and-parts', 'configurations', 'named-and-wrapped'])(
    'refuses only the marked statements of %s',
    (name) => {
      const source = read(`tests/types/fixtures/${name}.ts`);
      const { stdout } = compileFixture(source, { noEmit: true });
      const statements = statementsOf(source);
      const lineAt = (position) => source.slice(0, position).split('\n').length;
      const statementAt = (line) => statements.findIndex(({ end }) => lineAt(end) >= line);
      const refused = [...stdout.matchAll(/^fixture\.ts\((\d+),/gm)].map(([, line]) =>
        statementAt(Number(line)),
      );
      const marked = statements.flatMap(({ pos, end }, index) =>
        source.slice(pos, end).includes('// error:') ? index : [],
      );
      expect([...new Set(refused)]).toEqual(marked);
    },
  );
});

test.each([
  ['legacy', { experimentalDecorators: true }],
  ['standard', {}],
])('tsx runs %s decorators', (kind, options) => {
  const main = write('main.ts', `import { main } from './app'; main().then(console.log);`);
  expect(tsx('--tsconfig', tsconfig(`tsx-${kind}.json`, options), main)).toBe(APP_RESULT);
});

test.each([
  ['generates code', [], 'several'],
  ['tries once where that is forbidden, and falls back', ['--disallow-code-generation-from-strings'], 1],
])('the compile entry %s', (_, flags, attempts) => {
  const { code } = bundle(`${COMPILED_APP} compiled().then(console.log);`, {
    platform: 'node',
    packages: 'external',
  });
  expect(node(...flags, write('compiled.cjs', code))).toBe(`${APP_RESULT}, attempts: ${attempts}`);
});

test('ts-jest runs it, type-checked, and discover loads a TypeScript plugin there', () => {
  write(
    'app.test.ts',
    `import { expect, test } from '@jest/globals';
     import { discover } from 'factory-registry/node';
     import { main } from './app';
     test('app', async () => expect(await main()).toBe('${APP_RESULT}'));
     test('discover', async () => {
       const found = await discover('metadata.ts');
       expect(found).toEqual([(await import('./metadata')).GreetingFactory]);
     });`,
  );
  const transform = {
    '\\.ts$': ['ts-jest', { tsconfig: tsconfig('jest.json', { ...LEGACY, module: 'commonjs' }) }],
  };
  const report = node(
    'node_modules/jest/bin/jest.js',
    '--json',
    '--config',
    JSON.stringify({ transform }),
    'app.test.ts',
  );
  expect(JSON.parse(report)).toMatchObject({ numPassedTests: 2, numFailedTests: 0 });
});

test('discover loads ES modules and CommonJS modules in plain Node', () => {
  const plugin = (name) => `factory(key('${name}'))(class ${name} { build() {} })`;
  write(
    'plugins/a.mjs',
    `import { factory, key } from 'factory-registry'; await 0; export default ${plugin('A')};`,
  );
  write(
    'plugins/b.cjs',
    `const { factory, key } = require('factory-registry'); module.exports = ${plugin('B')};`,
  );
  write(
    'plugins/c.js',
    `const { factory, key } = require('factory-registry'); module.exports = { C: ${plugin('C')} };`,
  );
  const program = `require('factory-registry/node').discover('plugins/*').then((found) => console.log(found.map((c) => c.name).join()))`;
  expect(node('-e', program)).toBe('A,B,C');
});

describe('bundled and minified for the browser', () => {
  test('it runs with no Node built-in and no code from strings, and use keeps the factories', async () => {
    const { code, inputs } = bundle(`import { main } from './app'; globalThis.result = main();`);
    const sandbox = {};
    runInNewContext(code, sandbox, { contextCodeGeneration: { strings: false } });
    expect(await sandbox.result).toBe(APP_RESULT);
    expect(code).not.toMatch(/new Function|\beval\(/);
    expect(inputs.filter((input) => /tinyglobby|dist\/node\.js/.test(input))).toEqual([]);
  });

  test('a token that the program does not use drops out', () => {
    const marks = {
      recordOf: 'the dictionary has over',
      refTo: 'is ambiguous',
      lazy: 'in lazy()',
      pipe: 'make a pipe',
      builder: 'make a builder',
      attempt: 'the failed attempts hold',
      model: 'make a model',
      codec: 'make a codec',
      fromText: '.toLowerCase())?',
      toPlain: 'Cannot write',
      Registry: 'json-schema.org',
      inherited: 'an inherited field',
      oneOf: 'the tag is missing',
    };
    for (const used of Object.keys(marks)) {
      const { code } = bundle(
        `import { build, ${used} } from 'factory-registry'; globalThis.all = [build, ${used}];`,
      );
      expect(Object.keys(marks).filter((name) => code.includes(marks[name]))).toEqual([used]);
    }
  });

  test('only a program that imports instancesOf has the code that builds shared instances', () => {
    const marks = ['Cannot make the section', 'closes a cycle', 'an entry that is referred to has failed'];
    const marksWith = (names) => {
      const { code } = bundle(`import { ${names} } from 'factory-registry'; globalThis.all = [${names}];`);
      return marks.filter((mark) => code.includes(mark));
    };
    expect(marksWith('build, instancesOf')).toEqual(marks);
    const others = Object.keys(lib).filter((name) => !['instancesOf', 'instanceIn'].includes(name));
    expect(marksWith(others.join())).toEqual([]);
  });

  test.each(['InputError', 'TypeMap'])('a program that imports only %s has no registry', (name) => {
    const codeWith = (used) =>
      bundle(`import { ${used} } from 'factory-registry'; globalThis.used = ${used};`).code;
    const hasRegistry = (used) => codeWith(used).includes('Cannot register a factory');
    expect([hasRegistry(name), hasRegistry('build')]).toEqual([false, true]);
  });

  test.each(['Registry', 'registry'])('a program that imports only %s has a whole central one', (name) => {
    const { code } = bundle(
      `import { build, service, ${name} } from 'factory-registry';
       const central = typeof ${name} === 'function' ? build(service(${name}), undefined) : ${name};
       globalThis.result = central.jsonSchemaFor(Number).type;`,
    );
    const sandbox = {};
    runInNewContext(code, sandbox);
    expect(sandbox.result).toBe('number');
  });

  test('one that imports neither still refuses an undeclared service', () => {
    const { code } = bundle(
      `import { factory, key, tryBuild } from 'factory-registry';
       const token = key('Token');
       factory(token)(class { constructor(db) {} build() {} });
       globalThis.result = tryBuild(token, 1).error?.code;`,
    );
    const sandbox = {};
    runInNewContext(code, sandbox);
    expect(sandbox.result).toBe('INJECTION_FAILED');
  });

  test("the README's program runs without the class Registry, and stays within its budget", () => {
    // zod is the checkout's own, so that the lock file fixes its version.
    const codeOf = (contents) => bundle(contents, { nodePaths: [join(root, 'node_modules')] }).code;
    const size = (contents) => gzipSync(codeOf(contents), { level: 9 }).length;
    const peers = `import 'reflect-metadata'; import * as di from 'tsyringe'; globalThis.di = di;`;
    const added = (contents) => size(`${contents} ${peers}`) - size(peers);
    const all = `import * as all from 'factory-registry'; globalThis.all = all;`;
    // tsc goes first, since esbuild emits no metadata.
    const compilerOptions = { ...LEGACY, target: 'es2022', module: 'esnext' };
    const compiled = (source) => transpileModule(source, { compilerOptions }).outputText;
    write('readme/main.js', compiled(textsOf('README.md', 'ts')[0]));
    write('readme/whole.js', compiled(textsOf('README.md', 'ts').join('\n')));
    write('readme/with-zod.js', compiled(read('tests/package/programs/readme-with-zod.ts')));
    const printed = (name) => node(write(`${name}.cjs`, codeOf(`import './readme/${name}';`)));
    expect(printed('main')).toMatch(/^32\.5\n.*2 problems\n.*author\.name.*\n.*mm or in$/);
    expect(printed('with-zod')).toMatch(/^32\.5\n.*author\.name.*mm or in/s);
    const sizes = {
      peers: size(peers),
      readme: added(`import './readme/main';`),
      zod: added(`import './readme/with-zod';`),
      wholeReadme: added(`import './readme/whole';`),
      all: added(all),
      compile: added(`${all} import 'factory-registry/compile';`) - added(all),
    };
    console.log('Bytes gzipped:', sizes);
    expect(sizes.readme).toBeLessThan(38_500);
    expect(sizes.all).toBeLessThan(101_000);
  });
});

describe('from a git URL', () => {
  const [source, user] = [scratch(), scratch()];

  test("it builds itself, and the README's snippet runs as pasted", () => {
    const files = outputOf('git', ['ls-files', '--cached', '--others', '--exclude-standard', '-z']).split(
      '\0',
    );
    for (const file of files.filter((name) => name && existsSync(join(root, name)))) {
      cpSync(join(root, file), join(source.folder, file));
    }
    const git = (...args) =>
      outputOf('git', ['-c', 'user.name=test', '-c', 'user.email=test@localhost', ...args], {
        cwd: source.folder,
      });
    git('init');
    git('add', '.');
    git('commit', '--message', 'Snapshot');

    const block = (language) => textsOf('README.md', language)[0];
    user.write('package.json', '{ "private": true }');
    user.write('tsconfig.json', block('json'));
    user.write('main.ts', block('ts'));
    install(user.folder, `git+file://${source.folder}`, 'tsyringe', 'typescript@6');
    outputOf('npx', ['tsc'], { cwd: user.folder });
    expect(outputOf('node', ['main.js'], { cwd: user.folder })).toContain(block('text'));
  }, 600_000);
});
