import { builder, key, listOf, oneOf, Registry } from 'factory-registry';
import { buildError, fail, placesOf } from '../support/errors';

class Node {}
class Way {}
class BadNumber extends Error {}

let registry: Registry;
beforeEach(() => (registry = new Registry()));

test('the message lists each problem with its place and its fix', () => {
  class NodeFactory {
    build({ lat }, context) {
      return context.build(Number, lat, 'lat');
    }
  }
  registry
    .register(Node, NodeFactory)
    .register(Number, function toNumber(text) {
      return isNaN(text) ? fail(new BadNumber(`"${text}" is not a number`)) : Number(text);
    })
    .register(Way, () => new Way());
  const Element = key('Element');
  registry.register(Element, oneOf('type', { node: Node, way: Way }));
  const input = [{ type: 'way' }, { type: 'wya' }, { type: 'node', lat: 'north' }];

  const error = buildError(() => registry.build(listOf(Element), input));

  expect(String(error)).toBe(
    [
      'BuildError: Cannot build Element[]: 2 problems',
      '  at [1].type: unknown tag "wya". Did you mean "way"? Known tags: node, way',
      '  at [2].lat: toNumber failed: "north" is not a number',
    ].join('\n'),
  );
  expect(error).toMatchObject({ code: 'UNKNOWN_TAG', path: [1, 'type'] });
  expect('cause' in error).toBe(false);
  expect(error.stack).toMatch(/^BuildError: /);
  expect(error.causes(BadNumber)).toEqual([error.issues[1].cause]);
});

test('a missing factory names the type, near names and the import', () => {
  class Dimension {}
  registry.register(class Dimensions {}, () => 1).register(Way, () => 1);
  expect(buildError(() => registry.build(Dimension, 1)).issues[0].message).toBe(
    'no factory is registered for Dimension. Did you mean Dimensions? ' +
      'Import the module that has @factory(Dimension), or pass that factory to registry.use()',
  );
});

test('an undefined token points to a circular import', () => {
  expect(buildError(() => registry.build(undefined, 1)).message).toMatch(/circular import/);
});

test.each([new Error('x'), 'text', 0, null, undefined, Symbol('s'), Object.create(null)])(
  'the cause is the very value thrown (%#)',
  (thrown) => {
    const error = buildError(() => registry.register(Node, () => fail(thrown)).build(Node, 1));
    expect(error.code).toBe('FACTORY_FAILED');
    expect(error).toHaveProperty('cause');
    expect(error.cause).toBe(thrown);
  },
);

test.each([undefined, null])('to return %p fails for a class and not for a key', (nothing) => {
  const Maybe = key('Maybe', () => nothing);
  expect(registry.build(Maybe, 1)).toBe(nothing);
  const error = buildError(() => registry.register(Node, Maybe).build(Node, 1));
  expect(error.message).toMatch(`returned ${nothing}`);
  expect(error.code).toBe('FACTORY_FAILED');
});

test('at extends the path by a step or by several', () => {
  const Outer = key('Outer', (at, context) => context.build(Node, 1, at));
  const paths = [undefined, 0, 'a', ['a', 2]].map((at) => buildError(() => registry.build(Outer, at)).path);
  expect(paths).toEqual([[], [0], ['a'], ['a', 2]]);
});

test('a factory can catch the BuildError of a part and go on', () => {
  const Outer = key('Outer', (input, context) => buildError(() => context.build(Node, input, 'part')).path);
  expect(registry.build(listOf(Outer), [1, 2])).toEqual([['part'], ['part']]);
});

test('causes follows chains and aggregates, and survives a loop', () => {
  const [first, second] = [new BadNumber('1'), new BadNumber('2')];
  const loop = new Error('loop', { cause: new AggregateError([first, second, first]) });
  second.cause = loop;
  const error = buildError(() => registry.register(Node, () => fail(loop)).build(listOf(Node), [1, 2]));
  expect(error.causes(BadNumber)).toEqual([first, second]);
  expect(error.causes(TypeError)).toEqual([]);
});

test('a build stops after 100 issues, the first in order', () => {
  const attempt = jest.fn(() => fail(new Error('no')));
  const error = buildError(() =>
    registry.register(Node, attempt).build(listOf(listOf(Node)), Array(50).fill(Array(30).fill(0))),
  );
  expect(error.issues).toHaveLength(100);
  expect(error.issues[99].path).toEqual([3, 9]);
  expect(attempt).toHaveBeenCalledTimes(120);
});

test('input in a message is escaped and cut short, and the path keeps it whole', () => {
  const hostile = `\u001b[2J\n\u202e\u0085${'x'.repeat(1e6)}`;
  registry.register(Node, () => fail(new Error(hostile)));
  const recipe = builder((parts) => parts)
    .field('a', Node, hostile)
    .field('b', oneOf('type', { node: Node }));
  const error = buildError(() => registry.build(recipe, { [hostile]: 1, b: { type: hostile } }));
  expect(error.message.length).toBeLessThan(1000);
  expect(error.message.split('\n')).toHaveLength(3);
  expect(error.message.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(placesOf(error)[0]).toEqual(['FACTORY_FAILED', hostile]);
});
