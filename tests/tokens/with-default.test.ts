import { field, listOf, Registry, withDefault } from 'factory-registry';
import { invalidAt, outcomeOf } from '../support/builds';
import { fail, registrationError } from '../support/errors';

const tags = field(
  'tags',
  withDefault(listOf(String), () => []),
);

test('null and undefined get the default, made anew each time', async () => {
  const [first, second, third] = await outcomeOf(listOf(tags), [{}, { tags: null }, { tags: ['a'] }]);
  expect([first, second, third, first === second]).toEqual([[], [], ['a'], false]);
});

test('any other value is built, even a falsy one', async () => {
  expect(
    await outcomeOf(
      withDefault(Number, () => 3),
      0,
    ),
  ).toBe(0);
  expect(await outcomeOf(tags, { tags: '' })).toEqual(invalidAt(['tags']));
});

test('the function may be async, or throw', async () => {
  expect(
    await new Registry().buildAsync(
      withDefault(Number, async () => 3),
      null,
    ),
  ).toBe(3);
  expect(
    await outcomeOf(
      withDefault(Number, () => fail('no')),
      null,
    ),
  ).toEqual({ places: [['FACTORY_FAILED']] });
});

test('a value in place of the function is refused', () => {
  expect(registrationError(() => withDefault(Number, 3)).message).toContain(
    'a function that makes the value',
  );
});
