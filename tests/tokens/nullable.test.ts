import { field, lazy, nullable, optional, pipe, withDefault } from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';

test('null stays null, and an absent field is still missing', async () => {
  const price = field('price', nullable(Number));
  expect(await outcomeOf(price, { price: null })).toBeNull();
  expect(await outcomeOf(price, { price: '2' })).toBe(2);
  expect(await outcomeOf(price, {})).toEqual(invalidAt(['price']));
});

test('around optional it tells "clear it" from "leave it"', async () => {
  const price = field('price', nullable(optional(Number)));
  expect([await outcomeOf(price, { price: null }), await outcomeOf(price, {})]).toEqual([null, undefined]);
});

test.each([
  ['nullable', nullable(String), null],
  ['a lazy nullable', lazy(() => optional(nullable(String))), null],
  ["zod's nullable", z.string().nullable(), null],
  ["valibot's nullable", v.nullable(v.string()), null],
  ['a schema of strings', z.string(), undefined],
  ['a schema of anything', z.unknown(), undefined],
  ['a pipe from a schema', pipe(z.string().nullable(), (text) => text.length), undefined],
])('optional and withDefault leave null to %s only if it takes it', async (_name, token, product) => {
  const defaulted = withDefault(token, () => 'default');
  expect(await outcomeOf(optional(token), null)).toBe(product);
  expect(await outcomeOf(defaulted, null)).toBe(product === null ? null : 'default');
  expect([await outcomeOf(optional(token), undefined), await outcomeOf(defaulted, undefined)]).toEqual([
    undefined,
    'default',
  ]);
});
