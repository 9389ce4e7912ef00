import { field, key, recordOf, Registry } from 'factory-registry';
import { z } from 'zod';
import { tick } from '../support/async';
import { invalidAt, outcomeOf } from '../support/builds';

const prices = recordOf(field('cents', z.number().min(0)));

test('every bad value is an issue under its key', async () => {
  expect(await outcomeOf(prices, { tea: { cents: -1 }, jam: { cents: 'x' } })).toEqual(
    invalidAt(['tea', 'cents'], ['jam', 'cents']),
  );
});

test.each([
  [7],
  [[]],
  [null],
  ['text'],
  [new Set([1])],
  [new Date(0)],
  [new URLSearchParams('a=1')],
  [new Map([[{}, 1]])],
])('%p is no dictionary', async (input) => {
  expect(await outcomeOf(prices, input)).toEqual(invalidAt([]));
});

test("it keeps the order of an object's own keys or of a Map", async () => {
  const object = Object.assign(Object.create({ inherited: 0 }), { b: '1', a: 2 });
  for (const input of [object, new Map(Object.entries(object))]) {
    expect(Object.entries(await outcomeOf(recordOf(Number), input))).toEqual([
      ['b', 1],
      ['a', 2],
    ]);
  }
});

test('two keys of a Map that are the same as text lose no value', async () => {
  expect(
    await outcomeOf(
      recordOf(Number),
      new Map([
        [1, 1],
        ['1', 2],
      ]),
    ),
  ).toEqual(invalidAt(['1']));
});

test('__proto__ is a key like any other', () => {
  const record = new Registry().build(
    recordOf(recordOf(Number)),
    JSON.parse('{ "__proto__": { "admin": 1 } }'),
  );
  expect([Object.keys(record), record.admin]).toEqual([['__proto__'], undefined]);
});

test('the key is the last step of the path', async () => {
  expect(await outcomeOf(recordOf(key('Name', (_input, { path }) => path.at(-1))), { tea: 0 })).toEqual({
    tea: 'tea',
  });
});

test('maxItems and concurrency apply', async () => {
  const input = { a: 1, b: 2, c: 3 };
  expect(await outcomeOf(recordOf(Number), input, new Registry({ maxItems: 2 }))).toEqual({
    places: [['TOO_LARGE']],
  });
  let running = 0;
  const Slow = key('Slow', async () => {
    const count = ++running;
    await tick();
    running--;
    return count;
  });
  expect(await new Registry().buildAsync(recordOf(Slow), input, { concurrency: 1 })).toEqual({
    a: 1,
    b: 1,
    c: 1,
  });
});
