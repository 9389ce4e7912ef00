import { field, listOf, objectOf, Registry, toPlain, withDefault } from 'factory-registry';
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

test.each([
  [Number, 20],
  [Number, 0],
  [String, ''],
  [Boolean, false],
])('a constant is the default for null and undefined: %p, %p', async (token, value) => {
  expect(await outcomeOf(listOf(withDefault(token, value)), [null, undefined])).toEqual([value, value]);
});

test('toPlain leaves out a constant that the token cannot write', () => {
  const query = objectOf({ limit: withDefault(Number, 'all'), page: withDefault(Number, 1) });
  expect(toPlain(query, new Registry().build(query, {}))).toEqual({ page: 1 });
});

test.each([[[]], [{}], [null], [undefined]])(
  '%p in place of a constant or a function is refused',
  (value) => {
    expect(registrationError(() => withDefault(Number, value)).message).toContain(
      'a string, a number, a boolean or a function that makes the value',
    );
  },
);
