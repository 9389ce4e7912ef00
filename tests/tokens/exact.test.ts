import {
  field,
  inherited,
  key,
  lazy,
  listOf,
  model,
  objectOf,
  oneOf,
  optional,
  Registry,
} from 'factory-registry';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError } from '../support/errors';

describe('exact, with a field that only a nested token inherits', () => {
  const Row = objectOf({ cur: inherited('cur', String) });
  const exactly = (rows) => objectOf({ rows }, { exact: true });

  test.each([
    ['a list', listOf(Row), [{}], [{ cur: 'EUR' }]],
    ['an empty list', listOf(Row), [], []],
    ['a lazy token', optional(lazy(() => Row)), {}, { cur: 'EUR' }],
    ['a variant', oneOf('t', { a: Row }), { t: 'a' }, { cur: 'EUR' }],
    ['an exact object between', exactly(Row), { rows: {} }, { rows: { cur: 'EUR' } }],
    [
      'a model',
      class extends model({ row: Row }) {},
      { row: {} },
      expect.objectContaining({ row: { cur: 'EUR' } }),
    ],
  ])('accepts the field for %s', async (_name, token, rows, built) => {
    expect(await outcomeOf(exactly(token), { cur: 'EUR', rows })).toEqual({ rows: built });
  });

  test('accepts the field for a factory that declares the part', async () => {
    const Made = key('Made');
    const registry = new Registry().register(Made, (input, context) => context.build(Row, input), {
      uses: [Row],
    });
    expect(await outcomeOf(exactly(Made), { cur: 'EUR', rows: {} }, registry)).toEqual({
      rows: { cur: 'EUR' },
    });
  });

  test('accepts the field for a token beside the exact object', async () => {
    const token = tuple(objectOf({}, { exact: true }), field('row', Row));
    expect(await outcomeOf(token, { cur: 'EUR', row: {} })).toEqual([{}, { cur: 'EUR' }]);
  });

  test('still refuses other keys, and suggests the inherited name', async () => {
    expect(await outcomeOf(exactly(listOf(Row)), { rows: [], other: 1 })).toEqual(invalidAt(['other']));
    const error = buildError(() => new Registry().build(exactly(listOf(Row)), { rows: [], curr: 'EUR' }));
    expect(error.issues[0].message).toBe('unknown field. Did you mean "cur"?');
  });
});
