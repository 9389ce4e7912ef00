import {
  field,
  key,
  lazy,
  listOf,
  nullable,
  oneOf,
  optional,
  pipe,
  Registry,
  withId,
} from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError, fail, registrationError } from '../support/errors';

test.each([
  ['n', { n: '1' }, 1],
  [1, [0, 2], 2],
  [['a', 0, 'b'], { a: [{ b: 3 }] }, 3],
  ['n', { n: 'x' }, invalidAt(['n'])],
  ['n', {}, invalidAt(['n'])],
  ['n', null, invalidAt([])],
  ['length', [], invalidAt([])],
  [['a', 'b'], {}, invalidAt(['a', 'b'])],
  [['a', 'b'], { a: null }, invalidAt(['a', 'b'])],
  [['a', 'b'], { a: 7 }, invalidAt(['a'])],
  [['a', 0], { a: 'text' }, invalidAt(['a'])],
])('field(%j, Number) of %j is %j', async (at, input, outcome) => {
  expect(await outcomeOf(field(at, Number), input)).toEqual(outcome);
});

test('an absent step, and what every object inherits, make the field absent', async () => {
  const read = (at) => field(at, optional(key('any', (value) => value)));
  const token = tuple(read(['a', 'b', 'c']), read('constructor'), read(['x', '__proto__']));
  expect(await outcomeOf(token, { a: null, x: {} })).toEqual([undefined, undefined, undefined]);
});

test('a getter that throws is an issue at its field', async () => {
  const input = { a: Object.defineProperty({}, 'b', { get: () => fail(new Error('broken')) }) };
  expect(await outcomeOf(field(['a', 'b'], Number), input)).toEqual({
    places: [['FACTORY_FAILED', 'a', 'b']],
  });
});

test.each([
  ['lazy', (token) => lazy(() => token)],
  ['nullable', nullable],
  ['pipe', (token) => pipe(token, (value) => value)],
  ['withId', (token) => withId(field('id', String), token)],
])("an absent field does not reach a class's factory through %s", (_name, wrap) => {
  class Size {}
  const registry = new Registry().register(Size, (raw) => raw.cm);
  expect(buildError(() => registry.build(field('size', wrap(Size)), {})).issues).toEqual([
    { code: 'INVALID_INPUT', path: ['size'], message: 'the field is missing' },
  ]);
});

test.each([[undefined], [['a', null]]])('the steps %j are refused', (at) => {
  expect(registrationError(() => field(at, Number)).message).toMatch(/^Cannot make a field: /);
});

test('nor does it through a key that is registered as such a wrapper', () => {
  class Size {}
  const Alias = key('Alias');
  const registry = new Registry().register(Size, (raw) => raw.cm).register(Alias, nullable(Size));
  expect(buildError(() => registry.build(field('size', Alias), {})).message).toContain(
    'the field is missing',
  );
});

test.each([
  [new URLSearchParams('size=50'), 'a URLSearchParams. Wrap the token in fromText()'],
  [new FormData(), 'a FormData. Wrap the token in fromText()'],
  [new Headers({ size: '50' }), 'a Headers. Wrap the token in fromText()'],
  [new Map([['size', 50]]), 'a Map. Pass Object.fromEntries(map)'],
  [Promise.resolve({ size: 50 }), 'a Promise. Await it'],
])('%p has no fields, and is refused with the way to pass it', async (input, advice) => {
  const size = field('size', optional(Number));
  for (const token of [size, tuple(size), oneOf('size', {})]) {
    expect(await outcomeOf(listOf(token), [input])).toEqual(invalidAt([0]));
    expect(buildError(() => new Registry().build(token, input)).message).toContain(advice);
  }
});

test("an instance's getters are fields", async () => {
  expect(await outcomeOf(tuple(field('port', Number)), new URL('http://localhost:8080'))).toEqual([8080]);
});

test.each([
  [{ zip_code: '1', zipCode: '2' }, '1'],
  [{ zipCode: '2', old: { zip: '3' } }, '2'],
  [{ old: { zip: '3' } }, '3'],
  [{ zipCode: 7 }, invalidAt(['zipCode'])],
  [{ zip_code: null, zipCode: '2' }, invalidAt(['zip_code'])],
  [{ zipCode: 'x' }, invalidAt(['zipCode'])],
  [{ old: 7 }, invalidAt(['zip_code'])],
  [7, invalidAt([])],
])('with aliases, %j gives %j', async (input, outcome) => {
  const zip = field('zip_code', String, { aliases: ['zipCode', ['old', 'zip']] });
  expect(await outcomeOf(pipe(zip, z.string().regex(/\d/)), input)).toEqual(outcome);
});

test('no steps build the token from the same input', async () => {
  expect(await outcomeOf(tuple(field([], field('n', Number))), { n: 'x' })).toEqual(invalidAt(['n']));
  expect(await outcomeOf(field([], Number), '7')).toBe(7);
});

test.each([['zip'], [[null]], [[[]]]])('the aliases %j are refused', (aliases) => {
  expect(registrationError(() => field('a', Number, { aliases })).code).toBe('INVALID_FACTORY');
});
