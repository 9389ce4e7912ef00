// The `ts` blocks of a page make one program. Its `// →` comments and the `text` and `mermaid` blocks among them
// are, in order, all that it prints.
import { cpSync, existsSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { compile, programOf } from './support/compiler';
import { linesOf, read, shownOn, textsOf } from './support/pages';
import { outputOf, root, run, scratch } from './support/programs';

const pages = [
  'README.md',
  'CHANGELOG.md',
  'CONTRIBUTING.md',
  ...readdirSync(join(root, 'docs')).map((name) => `docs/${name}`),
];
/** The paths of all files but those of other packages. */
const OWN_FILES = /^(?!.*\/node_modules\/(?!factory-registry\/))/;

describe('the snippets', () => {
  const { folder, write } = scratch();
  // The page of frameworks needs them installed, so tests/package/hosts.check.ts runs it.
  const programs = pages.filter((page) => textsOf(page, 'ts').length && page !== 'docs/frameworks.md');

  beforeAll(() => {
    const manifest = write('node_modules/factory-registry/package.json', read('package.json'));
    compile(
      programOf(join(root, 'src/tsconfig.json'), { outDir: join(dirname(manifest), 'dist') }),
      OWN_FILES,
    );
    for (const name of [
      ...Object.keys(JSON.parse(read('package.json')).dependencies),
      'tsyringe',
      'zod',
      'yaml',
      'fastify',
      '@fastify',
      '@types',
    ]) {
      symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
    }
    for (const page of programs) write(`${basename(page, '.md')}.mts`, textsOf(page, 'ts').join('\n'));
    compile(
      programOf(write('tsconfig.json', textsOf('README.md', 'json')[0]), { types: ['node'] }),
      OWN_FILES,
    );
  });

  test('include those of the README and the guide', () => {
    expect(programs).toEqual(expect.arrayContaining(['README.md', 'docs/guide.md']));
  });

  test.each(programs)('of %s compile, and print what the page shows and no warning', (page) => {
    const { status, stdout, stderr } = run('node', [`${basename(page, '.md')}.mjs`], { cwd: folder });
    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(linesOf(stdout)).toEqual(shownOn(page));
  });
});

describe('the token that CONTRIBUTING.md adds', () => {
  const { folder, write } = scratch();

  // tests/tokens/wrapper.test.ts runs it.
  test('compiles with one new file and one export', () => {
    for (const name of ['src', 'tsconfig.json'])
      cpSync(join(root, name), join(folder, name), { recursive: true });
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
    write('src/tokens/non-empty.ts', textsOf('CONTRIBUTING.md', 'typescript')[0]);
    write('src/index.ts', `${read('src/index.ts')}export { nonEmpty } from './tokens/non-empty';`);
    // The snippets' set-up checks the files that have not changed.
    compile(programOf(join(folder, 'src/tsconfig.json')), /\/src\/(index|tokens\/non-empty)\.ts$/);
    const program = `const { build, listOf, nonEmpty } = require('./dist'); console.log(build(nonEmpty(listOf(Number)), [7]));`;
    expect(linesOf(outputOf('node', ['-e', program], { cwd: folder }))).toEqual(['[ 7 ]']);
  });
});

test('every link between files leads to one', () => {
  const targets = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]+)/g)].map(([, link]) => join(root, dirname(page), link)),
  );
  expect(targets).toEqual(expect.arrayContaining(pages.slice(1).map((page) => join(root, page))));
  expect(targets.filter((target) => !existsSync(target))).toEqual([]);
});

test('every link to a section leads to a heading', () => {
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-');
  const anchorsOf = (page) => [...read(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) => anchorOf(heading));
  const links = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\(([^):#]*)#([^)]+)/g)].map(([, file, anchor]) => ({
      page,
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  expect(links.length).toBeGreaterThan(0);
  expect(links.filter(({ target, anchor }) => !anchorsOf(target).includes(anchor))).toEqual([]);
});

test('the page of errors has a row for every code', () => {
  const sources = read('src/errors/build-error.ts') + read('src/errors/registration-error.ts');
  const codesIn = (text, pattern) => new Set([...text.matchAll(pattern)].map(([, code]) => code));
  expect(codesIn(read('docs/errors.md'), /^\| `([A-Z_]+)`/gm)).toEqual(codesIn(sources, /'([A-Z_]+)'/g));
});
