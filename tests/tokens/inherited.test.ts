import {
  attempt,
  builder,
  construct,
  field,
  inherited,
  key,
  listOf,
  optional,
  pipe,
  recordOf,
  refTo,
  Registry,
  withId,
} from 'factory-registry';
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

describe('what a schema or a pipe has removed stays removed', () => {
  const role = inherited('role', String);
  const User = key('User');
  const registry = new Registry().register(User, tuple(role), { schema: z.object({}) });

  test.each([
    [pipe(z.object({}), tuple(role)), ['guest']],
    [
      pipe(
        () => ({}),
        (same) => same,
        tuple(role),
      ),
      ['guest'],
    ],
    [
      builder((parts) => parts)
        .from(z.object({}))
        .part('role', role),
      { role: 'guest' },
    ],
    [builder((parts) => parts).part('user', User), { user: ['guest'] }],
    [pipe(z.looseObject({}), role), 'admin'],
  ])('%#', async (user, product) => {
    const input = { role: 'guest', users: [{ role: 'admin' }] };
    expect(await outcomeOf(field('users', listOf(user)), input, registry)).toEqual([product]);
  });
});

test('a collection has no fields', async () => {
  const texts = field('texts', recordOf(inherited('language', String)));
  expect(await outcomeOf(texts, { language: 'de', texts: { language: 'Sprache' } })).toEqual({
    language: 'de',
  });
  const cells = field(1, listOf(inherited(0, String)));
  expect(await outcomeOf(cells, ['head', ['cell']])).toEqual(['head']);
});

test.each([
  ['build', (tags) => tags],
  ['buildAsync', async (tags) => tags],
])('%s builds the value once for the input that owns it', async (method, make) => {
  const spy = jest.fn(make);
  const Tags = key('Tags', spy);
  const token = listOf(field('rows', listOf(tuple(inherited('tags', Tags), inherited('tags', Tags)))));
  const input = ['a', 'b'].map((tag) => ({ tags: [tag], rows: Array(50).fill({}) }));
  const products = await new Registry()[method](token, input);
  expect(products).toEqual(['a', 'b'].map((tag) => Array(50).fill([[tag], [tag]])));
  expect(spy).toHaveBeenCalledTimes(2);
});

test('an inherited withId has its id once, even if the first row to ask is refused', async () => {
  class Shop {}
  const shop = inherited('shop', withId(field('id', String), construct(Shop, [])));
  const token = field('rows', listOf(attempt(tuple(shop, field('at', refTo(Shop))))));
  const input = { shop: { id: 's' }, rows: [{}, { at: 's' }, { at: 's' }] };
  const [first, ...others] = await outcomeOf(token, input);
  expect([first.ok, ...others.map(({ value: [own, ref] }) => own === ref.value)]).toEqual([
    false,
    true,
    true,
  ]);
});

test('two values that wait for each other end in TOO_DEEP', async () => {
  const later = (name) =>
    key('Later', async (input, context) => context.buildAsync(fields[name], await input));
  const fields = { a: inherited('a', later('b')), b: inherited('b', later('a')) };
  const building = new Registry().buildAsync(tuple(fields.a, fields.b), { a: 1, b: 2 });
  expect((await rejectionOf(building)).code).toBe('TOO_DEEP');
});
