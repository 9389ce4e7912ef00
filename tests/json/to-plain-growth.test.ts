// The work of `toPlain` grows with the value, and output that is far larger than the value is refused.
import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';

const { build, codec, field, inherited, lazy, listOf, objectOf, oneOf, optional, toPlain } = lib;
const LIMIT = /would repeat over 2,000,000 values/;

describe('nested choices with a tag function', () => {
  const LEVELS = 100;
  const chain = (extra) => Array.from({ length: LEVELS }).reduce((next) => ({ ...extra, next }), undefined);

  /** Returns the token, and a counter of the levels that are written. */
  function countedChoice(more = {}) {
    const encode = jest.fn((n) => n);
    const count = field('count', codec(z.any(), { decode: (n) => n, encode }));
    const next = optional(lazy(() => token));
    const token = oneOf((input) => Object.keys(input).find((key) => key === 'a' || key === 'b'), {
      a: objectOf({ count, ...more, next, first: field('a', Number) }),
      b: objectOf({ count, ...more, next, second: field('b', Number) }),
    });
    return { token, encode };
  }

  test('write each level once for each variant', () => {
    const { token, encode } = countedChoice();
    const input = chain({ b: 1 });
    expect(toPlain(token, build(token, input))).toEqual(input);
    expect(encode.mock.calls.length).toBeLessThanOrEqual(2 * LEVELS);
  });

  test('do the same for a value that they refuse, and for one that they filter', () => {
    const { token, encode } = countedChoice();
    expect(() => toPlain(token, chain({ second: 'no number' }) as never)).toThrow(TypeError);
    expect(toPlain(token, chain({ second: 1, hash: 'secret' }) as never)).toEqual(chain({ b: 1 }));
    expect(encode.mock.calls.length).toBeLessThanOrEqual(6 * LEVELS);
  });

  test('do not double their work at each level when the levels inherit a field', () => {
    const { token, encode } = countedChoice({ lang: inherited('lang', String) });
    const input = { ...(chain({ b: 1 }) as object), lang: 'de' };
    expect(toPlain(token, build(token, input))).toEqual(input);
    expect(encode.mock.calls.length).toBeLessThanOrEqual(LEVELS ** 2);
  });
});

describe('the limit on the output', () => {
  const tags = Array.from({ length: 20_000 }, (_, index) => `t${index}`);
  const rows = tags.map(() => ({}));
  const sheetOf = (token, own = {}) =>
    objectOf({ ...own, rows: listOf(objectOf({ tags: inherited('tags', token) })) });

  test.each([
    ['a list', listOf(String), tags],
    ['a long text', String, tags.join()],
  ])('refuses %s that many rows inherit', (_name, token, shared) => {
    const Sheet = sheetOf(token);
    expect(() => toPlain(Sheet, build(Sheet, { tags: shared, rows }))).toThrow(LIMIT);
  });

  test('does not count a field that the parent writes for its rows', () => {
    const Sheet = sheetOf(listOf(String), { tags: listOf(String) });
    expect(toPlain(Sheet, build(Sheet, { tags, rows }))).toEqual({ tags, rows });
  });

  test.each([
    ['a list', listOf(String), tags],
    ['a schema', z.array(z.any()), tags],
    [
      'a codec',
      codec(listOf(String), { decode: (all) => new Set(all), encode: (all) => [...all] }),
      new Set(tags),
    ],
  ])('refuses %s that many items share', (_name, token, shared) => {
    expect(() => toPlain(listOf(token), tags.map(() => shared) as never)).toThrow(LIMIT);
  });

  test('refuses an object that doubles at each level', () => {
    const doubled = Array.from({ length: 40 }).reduce((inner) => [inner, inner], tags.slice(0, 200));
    expect(() => toPlain(v.unknown(), doubled)).toThrow(LIMIT);
  });

  test('allows a long list of distinct values, and a small object that many items share', () => {
    const flags = Array.from({ length: 4_500_000 }, (_, index) => index % 2 === 0);
    expect((toPlain(listOf(Boolean), flags) as boolean[]).length).toBe(flags.length);
    const shared = Array(300_000).fill(flags.slice(0, 15));
    expect((toPlain(listOf(listOf(Boolean)), shared) as boolean[][]).length).toBe(shared.length);
  });
});
