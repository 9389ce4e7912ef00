import { Registry } from 'factory-registry';
import { discover } from 'factory-registry/node';
import { pathToFileURL } from 'node:url';
import { rejectionOf } from './support/errors';
import { scratch } from './support/programs';

const { folder: cwd, write } = scratch();
const plugin = (name) => `
  const { factory, key } = require('factory-registry');
  exports.Token = key('${name}');
  exports.Helper = class {};
  exports.default = exports.${name} = factory(exports.Token)(class ${name} { build() { return '${name}'; } });
`;
write('good/b.js', plugin('B'));
write('good/a #1.js', plugin('A'));
write('good/deep/c.js', plugin('C'));
write('good/a.d.ts', 'export {};');
const names = (classes) => classes.map(({ name }) => name);

test('finds each exported decorated class once, in the order of the files', async () => {
  const registry = new Registry();
  expect(names(await discover(['good/deep/*', 'good/**'], { cwd, registry }))).toEqual(['A', 'B', 'C']);
  expect(registry.describe().tokens.map(({ factory }) => factory)).toEqual(['A', 'B', 'C']);
});

test('takes one pattern, exclusions, and a URL as cwd', async () => {
  expect(names(await discover('good/*.js', { cwd: pathToFileURL(cwd) }))).toEqual(['A', 'B']);
  expect(names(await discover(['good/**', '!**/b.js'], { cwd }))).toEqual(['A', 'C']);
});

test('a pattern that matches nothing is an error, even beside one that does', async () => {
  await expect(discover(['good/*.js', 'godo/*.js'], { cwd })).rejects.toThrow(
    `No module matches godo/*.js in ${cwd}`,
  );
  await expect(discover([], { cwd })).rejects.toThrow(/needs a pattern/);
});

test('a plugin that fails is reported with its file and its cause', async () => {
  const file = write('bad/throws.js', 'throw new RangeError("no gears today")');
  const error = await rejectionOf(discover('bad/*.js', { cwd }));
  expect(error.message).toBe(`Cannot load the plugin ${file}: no gears today`);
  expect(error.cause).toBeInstanceOf(RangeError);
});

test('an exclusion holds above cwd, under an absolute pattern and in a hidden folder', async () => {
  write('.hidden/a.js', plugin('A'));
  write('.hidden/b.js', 'throw new Error("excluded")');
  const elsewhere = `${cwd}/good/deep`;
  for (const pattern of ['../*.js', '../../good/*.js', `${cwd}/good/*.js`, '../../.hidden/**']) {
    expect(names(await discover([pattern, '!**/b.js'], { cwd: elsewhere }))).toEqual(['A']);
  }
  expect(names(await discover(['../../good/**', '!**/deep/**'], { cwd: `${cwd}/bad/sub` }))).toEqual([
    'A',
    'B',
  ]);
});

test('cwd may be a file URL as text', async () => {
  expect(names(await discover('good/*.js', { cwd: pathToFileURL(cwd).href }))).toEqual(['A', 'B']);
});

test.each([[['good\\*.js']], [['good/*.js', '!good\\b.js']]])(
  'backslashes in %j get a hint',
  async (patterns) => {
    await expect(discover(patterns, { cwd })).rejects.toThrow(/forward slashes/);
  },
);
