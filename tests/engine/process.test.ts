import { outputOf, TSX } from '../support/programs';

const program = (name) => outputOf('node', ['--expose-gc', ...TSX, `${__dirname}/programs/${name}.ts`]);

test('no way to fail leaves an unhandled rejection', () => {
  expect(program('rejections').trim().split('\n')).toEqual([
    'ASYNC_FACTORY',
    'ASYNC_FACTORY',
    'FACTORY_FAILED',
    'TOO_DEEP',
    'TOO_DEEP',
    'ABORTED',
    'FACTORY_FAILED',
    'FACTORY_FAILED',
    'ABORTED',
  ]);
});

test('a callback that should be synchronous, but rejects, does not end the process', () => {
  expect(program('callbacks').trim().split('\n')).toEqual([
    'tag FACTORY_FAILED',
    'names INVALID_FACTORY',
    'lazy INVALID_TOKEN',
    'select FACTORY_FAILED',
    'scope TypeError',
    'message FACTORY_FAILED',
    'provider INVALID_INPUT',
  ]);
});

test('a registry keeps its own factories, and no scope, transient, builder, input, or token and base of a copy', () => {
  expect(JSON.parse(program('retention'))).toEqual(['scoped factory of the root']);
});

test('a zod check that rejects does not end the process', () => {
  expect(program('schemas')).toBe('FACTORY_FAILED\nFACTORY_FAILED\nASYNC_FACTORY\n');
});

test('the package loads after @abraham/reflection, and sees the metadata that it holds', () => {
  expect(program('polyfill')).toBe('declared before the package loaded\n');
});

test('5 MB of names that were never registered leave nothing behind, and a registered name stays', () => {
  expect(program('names')).toBe('true file\n');
});

test('a registry keeps a scope only while that scope has a product, and keeps nothing that was replaced', () => {
  expect(JSON.parse(program('owners'))).toEqual(['scope with a product', 'factory 20', 'subclass 20']);
});
