import {
  attempt,
  construct,
  field,
  key,
  listOf,
  oneOf,
  optional,
  pipe,
  recordOf,
  refTo,
  Registry,
  withId,
} from 'factory-registry';
import { collect, tick } from '../support/async';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError, placesOf, rejectionOf } from '../support/errors';

const registry = new Registry();
const any = key('any', (value) => value);

class Stop {
  constructor(
    readonly id,
    readonly next,
  ) {
    Object.freeze(Object.freeze(this).next);
  }
}
const stopOf = (type, next = refTo(Stop), ...more) =>
  withId(field('id', any), construct(type, [field('id', any), field('next', optional(next)), ...more]));
const stop = stopOf(Stop, refTo(Stop), field('n', optional(Number)));
const stops = listOf(stop);

test('two immutable objects form a ring, which JSON writes with ids', async () => {
  const input = [
    { id: 'a', next: 'b' },
    { id: 'b', next: 'a' },
  ];
  const [a, b] = await outcomeOf(stops, input);
  expect([a.next.value === b, b.next.value === a, a.next.id]).toEqual([true, true, 'b']);
  expect(JSON.parse(JSON.stringify([a, b]))).toEqual(input);
});

test('ids match by their text', () => {
  const [first] = registry.build(stops, [{ id: 1, next: '1' }]);
  expect(first.next.value).toBe(first);
});

test.each([
  ['leads nowhere', [{ id: 'a', next: 'z' }], [[0, 'next']]],
  [
    'is repeated',
    [{ id: 1 }, { id: 2, next: 9 }, { id: '1' }, { id: 1 }],
    [
      [1, 'next'],
      [2, 'id'],
      [3, 'id'],
    ],
  ],
  [
    'is no string or number',
    [{ id: {} }, { id: 'b', next: true }],
    [
      [0, 'id'],
      [1, 'next'],
    ],
  ],
  [
    'belongs to a failed part, and is not blamed',
    [
      { id: 'a', next: 'b' },
      { id: 'b', n: 'x' },
    ],
    [[1, 'n']],
  ],
  [
    'leads nowhere beside another fault',
    [
      { id: 'a', next: 'z' },
      { id: 'b', n: 'x' },
    ],
    [
      [1, 'n'],
      [0, 'next'],
    ],
  ],
  ['may be hidden by another fault', [{ id: 'a', next: 'b' }, 'b'], [[1]]],
])('an id that %s', async (_name, input, paths) => {
  expect(await outcomeOf(stops, input)).toEqual(invalidAt(...paths));
});

test('the messages name the class, the id and the first place', () => {
  const { issues } = buildError(() => registry.build(stops, [{ id: 'a', next: 'z' }, { id: 'a' }]));
  expect(issues.map(({ message }) => message)).toEqual([
    'no Stop has the id "z"',
    'the id "a" is repeated: the Stop at [0] has it too',
  ]);
});

test('the later of two is the repeat, whichever is built first', async () => {
  const slow = stopOf(
    Stop,
    refTo(Stop),
    field(
      'wait',
      key('Wait', (wait) => wait && tick()),
    ),
  );
  const error = await rejectionOf(
    registry.buildAsync(recordOf(slow), { z: { id: 1, wait: true }, a: { id: 1 } }),
  );
  expect(placesOf(error)).toEqual([['INVALID_INPUT', 'a', 'id']]);
});

test('an optional reference may lead nowhere', () => {
  const [{ next }] = registry.build(listOf(stopOf(Stop, refTo(Stop, { optional: true }))), [
    { id: 'a', next: 'z' },
  ]);
  expect([next.id, next.value]).toEqual(['z', undefined]);
});

test('ids count for each class, and a base class finds the one subclass that has the id', async () => {
  class Bus extends Stop {}
  class Tram extends Stop {}
  const mixed = listOf(oneOf('type', { bus: stopOf(Bus), tram: stopOf(Tram, refTo(Bus)) }));
  const network = (next) => [
    { type: 'bus', id: 1, next },
    { type: 'tram', id: 1, next: 1 },
    { type: 'tram', id: 2 },
  ];
  const [bus, tram, other] = registry.build(mixed, network(2));
  expect([bus.next.value === other, tram.next.value === bus]).toEqual([true, true]);
  expect(buildError(() => registry.build(mixed, network(1))).issues).toEqual([
    { code: 'INVALID_INPUT', path: [0, 'next'], message: 'the id 1 is ambiguous: each of Bus, Tram has it' },
  ]);
});

test('reading a value before the build ends says so', () => {
  const eager = listOf(pipe(stop, ({ next }) => next.value));
  expect(buildError(() => registry.build(eager, [{ id: 'a', next: 'a' }])).message).toContain(
    'when the outermost build ends',
  );
});

test.each(['build', 'buildAsync'])(
  "the parts that a factory builds with %s share the build's ids",
  async (method) => {
    const viaFactory = key('Factory', (input, context) => context[method](stop, input));
    const [a, b] = await registry.buildAsync(listOf(viaFactory), [{ id: 'a', next: 'b' }, { id: 'b' }]);
    expect(a.next.value).toBe(b);
  },
);

const swallowing = (method) => (token) =>
  key('Caught', async (input, context) => {
    try {
      return await context[method](token, input);
    } catch {
      return undefined;
    }
  });

test.each([
  ['a failed attempt', attempt],
  ['a caught context.build', swallowing('build')],
  ['a caught context.buildAsync', swallowing('buildAsync')],
])('%s leaves no id and no reference behind', async (_name, tolerant) => {
  const groups = listOf(tolerant(tuple(field('stop', stop), field('n', Number))));
  const failed = { stop: { id: 'a', next: 'nowhere' }, n: 'x' };
  expect(await registry.buildAsync(groups, [failed, { stop: { id: 'a' }, n: 1 }])).toHaveLength(2);
  const error = await rejectionOf(
    registry.buildAsync(groups, [failed, { stop: { id: 'b', next: 'a' }, n: 1 }]),
  );
  expect(placesOf(error)).toEqual([['INVALID_INPUT', 1, 'stop', 'next']]);
});

test('each item of a stream is a build of its own', async () => {
  const errors = [];
  const inputs = [{ id: 'a', next: 'a' }, { id: 'a' }, { id: 'b', next: 'a' }];
  const products = await collect(
    registry.buildEach(stop, inputs, { onError: ({ path }) => errors.push(path) }),
  );
  expect([products.length, errors]).toEqual([2, [[2, 'next']]]);
});

test('a long ring is linked with no recursion, and as many faults give the first 100', () => {
  const ring = (next) => Array.from({ length: 100_000 }, (_, id) => ({ id, next: next(id) }));
  const products = registry.build(
    stops,
    ring((id) => (id + 1) % 100_000),
  );
  expect(products.at(-1).next.value).toBe(products[0]);
  const { issues } = buildError(() =>
    registry.build(
      stops,
      ring((id) => -1 - id),
    ),
  );
  expect(issues.map(({ path }) => path[0])).toEqual([...Array(100).keys()]);
});

test('a fault under an outer withId may hide an id, so no reference is blamed', async () => {
  const route = withId(field('id', String), field('stops', listOf(oneOf('type', { stop }))));
  const input = {
    id: 'r',
    stops: [
      { type: 'stop', id: 'a', next: 'b' },
      { type: 'stpo', id: 'b' },
    ],
  };
  expect(await outcomeOf(route, input)).toEqual({ places: [['UNKNOWN_TAG', 'stops', 1, 'type']] });
});

test('a part that ends after its attempt has failed leaves no reference behind', async () => {
  const Both = key('Both', (input, context) =>
    Promise.all([
      context.buildAsync(Number, 'x'),
      context.buildAsync(
        pipe(tick, () => input, refTo(Stop)),
        input,
      ),
    ]),
  );
  const token = tuple(
    attempt(Both),
    key('Slow', () => tick().then(tick)),
  );
  expect((await registry.buildAsync(token, 'nowhere'))[0].ok).toBe(false);
});

test('a reference to a refused item says that items were refused', () => {
  const input = [
    { id: 'a', next: 'b' },
    { id: 'b', n: 'x' },
  ];
  expect(buildError(() => registry.build(listOf(attempt(stop)), input)).issues[0].message).toBe(
    'no Stop has the id "b". It may be that of an item that attempt() refused, 1 in all',
  );
});

test('a reference in a build with no id at all is pointed to withId', () => {
  expect(buildError(() => registry.build(refTo(Stop), 'a')).message).toContain('withId()');
});
