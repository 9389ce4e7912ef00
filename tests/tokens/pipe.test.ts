import { field, inherited, InputError, key, lazy, listOf, optional, pipe, Registry } from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, registrationError } from '../support/errors';

test('each step is built from the result of the one before', async () => {
  expect(
    await outcomeOf(
      pipe(
        String,
        (text) => text.split(','),
        listOf(Number),
        (all) => all.length,
      ),
      '1,2',
    ),
  ).toBe(2);
  expect(
    await new Registry().buildAsync(
      pipe(
        async (n) => n + 1,
        z.number(),
        async (n) => n * 2,
      ),
      1,
    ),
  ).toBe(4);
});

test('String and Number are tokens, and a declared function is a function of one argument', async () => {
  function count(...values) {
    return values.length;
  }
  expect(await outcomeOf(pipe(String, Number), 7)).toEqual(invalidAt([]));
  expect(await outcomeOf(pipe(String, Number), '')).toEqual(invalidAt([]));
  expect(await outcomeOf(pipe(String, count), '')).toBe(1);
});

test('a class that is a function is a token once it is registered', () => {
  function Old() {}
  expect(new Registry().register(Old, (n) => [n]).build(pipe(Number, Old), '1')).toEqual([1]);
});

test.each([
  [{}, []],
  [{ item: { n: 1 } }, [1]],
  [{ item: [{ n: 1 }, { n: 2 }] }, [1, 2]],
  [{ item: [{ n: 1 }, {}] }, invalidAt(['item', 1, 'n'])],
])('an XML child in %j is the list %j', async (input, outcome) => {
  const items = field(
    'item',
    pipe((child) => [child ?? []].flat(), listOf(field('n', Number))),
  );
  expect(await outcomeOf(items, input)).toEqual(outcome);
});

test('a step that throws is named, and ends the pipe', () => {
  const last = jest.fn();
  const error = buildError(() =>
    new Registry().build(
      pipe(String, JSON.parse, (value) => last(value)),
      '{',
    ),
  );
  expect(error.issues[0].message).toMatch(/^step 2 of String → parse → a function failed/);
  expect(last).not.toHaveBeenCalled();
});

test('validate sees its tokens, and a step that is none is refused', () => {
  const registry = new Registry().register(key('Whole'), pipe(String, key('Absent')));
  expect(buildError(() => registry.validate()).message).toContain('no factory is registered for Absent');
  expect(registrationError(() => pipe(String, undefined)).message).toContain('step 2');
});

test.each([
  [field('mail', String), ['mail']],
  [optional(lazy(() => field(['to', 0], field('mail', String)))), ['to', 0, 'mail']],
  [pipe(field('to', listOf(Object)), field(0, field('mail', String))), ['to', 0, 'mail']],
  [pipe(field('mail', String), (text) => text.trim()), ['mail']],
  [field('to', field(0, inherited('from', String))), ['from']],
])('a step after a field has its issue at that field (%#)', async (first, path) => {
  const registry = new Registry().register(Object, (input) => input);
  const input = { mail: 'x', from: 'x', to: [{ mail: 'x' }] };
  for (const next of [z.email(), () => fail(new InputError('no'))])
    expect(await outcomeOf(pipe(first, next), input, registry)).toEqual(invalidAt(path));
});

test('so it has after an inherited one', async () => {
  const rows = field('rows', listOf(pipe(inherited('from', String), z.email())));
  expect(await outcomeOf(rows, { from: 'x', rows: [{}, {}] })).toEqual(invalidAt(['from']));
});
