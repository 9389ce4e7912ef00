import { builder, field, inherited, key, listOf, optional, pipe, Registry } from 'factory-registry';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { rejectionOf } from '../support/errors';
import { z } from 'zod';

const row = tuple(inherited('currency', String), field('n', z.number().min(0)));
const rows = field('rows', listOf(row));

test('a row gets the nearest field, and its own issue stays under the row', async () => {
  expect(await outcomeOf(rows, { currency: 'EUR', rows: [{ n: 1 }, { n: 2, currency: 'GBP' }] })).toEqual([
    ['EUR', 1],
    ['GBP', 2],
  ]);
  expect(await outcomeOf(rows, { currency: 'EUR', rows: [{ n: -1 }] })).toEqual(invalidAt(['rows', 0, 'n']));
});

test('a bad value is one issue where it stands, however many rows inherit it', async () => {
  const input = [{ currency: 7, rows: [...Array(300).fill({ n: 1 }), { n: -1 }] }];
  expect(await outcomeOf(listOf(rows), input)).toEqual(invalidAt([0, 'currency'], [0, 'rows', 300, 'n']));
});

test('a field that no input has is absent from the innermost', async () => {
  expect(await outcomeOf(rows, { rows: [{ n: 1 }] })).toEqual(invalidAt(['rows', 0, 'currency']));
  expect(await outcomeOf(listOf(inherited('length', optional(Number))), [{}, 'text'])).toEqual([
    undefined,
    undefined,
  ]);
});

test("it sees through a factory, a pipe and a builder's part", async () => {
  const unit = inherited('unit', String);
  const token = tuple(
    field(
      'a',
      key('Factory', (input, context) => context.build(unit, input, 'inner')),
    ),
    field('a', pipe(Number, unit)),
    builder((parts) => parts).part('named', unit),
  );
  expect(await outcomeOf(token, { unit: 'mm', a: 1 })).toEqual(['mm', 'mm', { named: 'mm' }]);
  expect(await outcomeOf(token, { unit: 1, a: 1 })).toEqual(invalidAt(['unit']));
});

test('a value that inherits itself twice over ends in TOO_DEEP', async () => {
  const Loop = key('Loop');
  const registry = new Registry().register(Loop, tuple(inherited('a', Loop), inherited('a', Loop)));
  expect((await rejectionOf(registry.buildAsync(Loop, { a: {} }))).code).toBe('TOO_DEEP');
});
