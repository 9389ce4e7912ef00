// npm run test:package. The manual as it is installed, and the set-ups that its pages describe.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { filesOn, linesOf, read, textsOf } from '../support/pages';
import { outputOf, root, run, scratch } from '../support/programs';
import { consumer, install } from './consumer';

const project = consumer('typescript@6');

test('the installed package has the whole manual, and each file that the manual links to', () => {
  const installed = join(project.folder, 'node_modules/factory-registry');
  const docs = readdirSync(join(root, 'docs')).map((name) => `docs/${name}`);
  const links = ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...docs].flatMap((page) =>
    [...readFileSync(join(installed, page), 'utf8').matchAll(/\]\((?!https:)([^)#]+)/g)].map(([, link]) =>
      join(dirname(page), link),
    ),
  );
  expect(links).toContain('docs/guide.md');
  expect(links.filter((link) => !existsSync(join(installed, link)))).toEqual([]);
});

describe('docs/testing.md', () => {
  const page = 'docs/testing.md';
  const { folder, write } = scratch();

  test('sets up jest in an empty folder, where its tests pass with no warning', () => {
    const env = { ...process.env, npm_config_audit: 'false', npm_config_prefer_offline: 'true' };
    for (const line of linesOf(textsOf(page, 'sh')[0])) {
      const [command, ...args] = line
        .split(' ')
        .map((word) => (word.endsWith('.tgz') ? project.tarball : word));
      outputOf(command, args, { cwd: folder, env });
    }
    for (const [name, text] of filesOn(page)) write(name, text);
    const { status, stdout, stderr } = run('npm', ['test', '--silent', '--', '--json', '-i'], {
      cwd: folder,
    });
    expect({ status, stderr }).toEqual({ status: 0, stderr: expect.not.stringMatching(/warn/i) });
    expect(JSON.parse(stdout).numPassedTests).toBe(read(page).match(/^test\(/gm).length);
  }, 600_000);
});

describe('docs/plugin-package.md', () => {
  const page = 'docs/plugin-package.md';
  const { folder, write } = scratch();

  /** Installs the packages in one of the page's projects, and compiles that project. Returns its folder. */
  function compile(name, ...packages) {
    const cwd = join(folder, name);
    write(`${name}/tsconfig.json`, textsOf('README.md', 'json')[0]);
    install(cwd, project.tarball, 'tsyringe', ...packages);
    outputOf('node', [join(project.folder, 'node_modules/typescript/bin/tsc'), '--declaration'], { cwd });
    return cwd;
  }
  const pack = (cwd) => join(cwd, outputOf('npm', ['pack', '--silent'], { cwd }).trim());

  test('makes a host and a plugin that an application installs, with one copy of each peer', () => {
    const files = filesOn(page);
    for (const [name, text] of files) write(name, text);
    const manifest = JSON.parse(Object.fromEntries(files)['sms/package.json']);
    const peerDependencies = { 'factory-registry': manifest.peerDependencies['factory-registry'] };
    write(
      'notifier/package.json',
      JSON.stringify({ ...manifest, name: '@example/notifier', peerDependencies }),
    );
    write('app/package.json', '{ "private": true }');

    const host = pack(compile('notifier', '-D'));
    const plugin = pack(compile('sms', '-D', host));
    const cwd = compile('app', host, plugin);

    const [, shown] = /\/\/ → (.*\n)/.exec(read(page));
    expect(run('node', ['index.js'], { cwd })).toEqual({ status: 0, stdout: shown, stderr: '' });
    const packed = JSON.parse(readFileSync(join(cwd, 'node_modules', manifest.name, 'package.json'), 'utf8'));
    expect(packed.peerDependencies).toEqual(manifest.peerDependencies);
    const copies = outputOf('npm', ['ls', '--parseable', 'factory-registry', '@example/notifier'], { cwd });
    expect(linesOf(copies)).toHaveLength(2);
  }, 600_000);
});
