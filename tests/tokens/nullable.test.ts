import { field, nullable, optional } from 'factory-registry';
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
