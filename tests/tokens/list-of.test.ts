import { key, listOf, optional, Registry } from 'factory-registry';
import { buildError, fail, placesOf, registrationError } from '../support/errors';

const Double = key('Double', (n) => (typeof n === 'number' ? n * 2 : fail(new Error('not a number'))));
const registry = new Registry({ maxItems: 3 });

test('the same argument gives the same token', () => {
  expect(listOf(Double)).toBe(listOf(Double));
  expect(listOf(optional(Double))).toBe(listOf(optional(Double)));
  expect(listOf(Double)).not.toBe(listOf(key('Double')));
});

test.each([[[1, 2]], [new Set([1, 2])], [new Uint8Array([1, 2])], [[1, 2].values()]])(
  '%p is a list',
  (input) => {
    expect(registry.build(listOf(Double), input)).toStrictEqual([2, 4]);
  },
);

test.each(['12', Object('12'), null, undefined, 3, { length: 1 }])('%p is not', (input) => {
  expect(placesOf(buildError(() => registry.build(listOf(Double), input)))).toEqual([['INVALID_INPUT']]);
});

test('every bad item is reported, a hole too', () => {
  const input = Object.assign(Array(3), { 1: 1, 2: 'x' });
  expect(placesOf(buildError(() => registry.build(listOf(Double), input)))).toEqual([
    ['FACTORY_FAILED', 0],
    ['FACTORY_FAILED', 2],
  ]);
});

test('a list may have maxItems, and one more points to buildEach', () => {
  expect(registry.build(listOf(Double), [1, 2, 3])).toHaveLength(3);
  const error = buildError(() => registry.createScope().build(listOf(Double), [1, 2, 3, 4]));
  expect(error).toMatchObject({ code: 'TOO_LARGE', message: expect.stringMatching(/buildEach/) });
});

test('an endless iterable is refused and closed', () => {
  let closed = false;
  function* endless() {
    try {
      for (;;) yield 1;
    } finally {
      closed = true;
    }
  }
  expect(buildError(() => registry.build(listOf(Double), endless())).code).toBe('TOO_LARGE');
  expect(closed).toBe(true);
});

test('the error of an iterator is the cause', () => {
  const cause = new Error('disk');
  const input = { [Symbol.iterator]: () => ({ next: () => fail(cause) }) };
  expect(buildError(() => registry.build(listOf(Double), input)).cause).toBe(cause);
});

test('optional passes over null and undefined, and nothing else', () => {
  expect(registry.build(listOf(optional(Double)), [null, undefined, 0])).toEqual([undefined, undefined, 0]);
  expect(buildError(() => registry.build(optional(Double), '')).code).toBe('FACTORY_FAILED');
});

test.each([listOf, optional])('%p refuses a token lost to a circular import', (compose) => {
  expect(registrationError(() => compose(undefined)).message).toMatch(/circular import/);
});
