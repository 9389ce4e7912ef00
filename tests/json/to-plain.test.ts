// Users store what `toPlain` writes, so the texts in this file are a format. Do not change them.
import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { fail, thrownBy } from '../support/errors';

const { codec, field, lazy, listOf, model, nullable, objectOf, oneOf, optional, pipe, recordOf, toPlain } =
  lib;
const registry = new lib.Registry();
registry.container.registerInstance('prices', { of: () => 450 });

/** The text that is stored for what `input` builds. It fails the test unless that builds an equal value. */
function stored(token, input) {
  const value = registry.build(token, input);
  const data = toPlain(token, value, { registry });
  const text = JSON.stringify(data);
  expect(JSON.parse(text)).toStrictEqual(data);
  expect(registry.build(token, JSON.parse(text))).toStrictEqual(value);
  return text;
}

function refusal(token, value, from = registry) {
  const error = thrownBy(() => toPlain(token, value, { registry: from }));
  expect(error).toBeInstanceOf(TypeError);
  return error.message;
}

@lib.discriminator('type', { registry })
abstract class Line extends model({ quantity: z.int().min(1) }) {}

@lib.variant(['product', 'item'], { registry })
class ProductLine extends model(Line, { sku: String, prices: lib.service('prices') }) {
  readonly cents = this.quantity * this.prices.of(this.sku);
}

class Order extends model(
  { placedAt: Date, note: optional(String), lines: listOf(Line) },
  { names: (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`), exact: true },
) {}

class Folder extends model({ name: String, folders: listOf(lazy(() => Folder)) }) {}
class Stop extends model({ id: String }) {}

describe('the format', () => {
  test('of a model has its fields and the first tag, and no service, undeclared property or undefined', () => {
    const input = { placed_at: '2024-02-29', lines: [{ type: 'item', sku: 'tea', quantity: 2 }] };
    expect(stored(Order, input)).toBe(
      '{"placed_at":"2024-02-29T00:00:00.000Z","lines":[{"type":"product","quantity":2,"sku":"tea"}]}',
    );
  });

  const cents = codec(Number, { decode: (n) => n / 100, encode: (n) => n * 100 });
  const isoDate = z.codec(z.iso.date(), z.date(), {
    decode: (text) => new Date(text),
    encode: (date) => date.toISOString().slice(0, 10),
  });
  test.each([
    ['a number given as text', Number, '1.50', '1.5'],
    ['a boolean', Boolean, 'TRUE', 'true'],
    ['a BigInt', BigInt, 12, '"12"'],
    ['a Date', Date, '2024-02-29T13:00+01:00', '"2024-02-29T12:00:00.000Z"'],
    ['null', nullable(String), null, 'null'],
    ['an absent root', optional(String), undefined, 'null'],
    ['an absent item', listOf(optional(Number)), [1, undefined], '[1,null]'],
    ['a dictionary', recordOf(BigInt), new Map([[1, 2]]), '{"1":"2"}'],
    ['a default', objectOf({ n: lib.withDefault(Number, () => 7) }), {}, '{"n":7}'],
    ['a default of another type', objectOf({ n: lib.withDefault(Number, () => null) }), {}, '{}'],
    ['an attempt', lib.attempt(Number), '7', '7'],
    ['a codec', cents, '150', '150'],
    ['a pipe of tokens', pipe(Number, z.int()), '7', '7'],
    ['a pipe through text', pipe(z.string(), Date), '2024-02-29', '"2024-02-29T00:00:00.000Z"'],
    ["zod's codec", isoDate, '2024-02-29', '"2024-02-29"'],
    ['a schema with no encode', v.object({ a: v.array(v.number()) }), { a: [1] }, '{"a":[1]}'],
    [
      'fields with steps',
      objectOf({ x: field(['at', 0], Number), y: field(['at', 1], Number) }),
      { at: [1, 2] },
      '{"at":[1,2]}',
    ],
    [
      'an alias',
      objectOf({ zip: field('zip_code', String, { aliases: ['zip'] }) }),
      { zip: 'a' },
      '{"zip_code":"a"}',
    ],
    [
      'a part on the same input',
      objectOf({ stop: field([], Stop), n: Number }),
      { id: 'a', n: 1 },
      '{"id":"a","n":1}',
    ],
    [
      'two entries on one place, of which the first cannot write',
      objectOf({
        upper: field(
          'a',
          pipe(String, (text) => text.toUpperCase()),
        ),
        a: String,
      }),
      { a: 'x' },
      '{"a":"x"}',
    ],
    [
      'a oneOf of classes',
      oneOf('kind', { stop: Stop, folder: Folder }),
      { kind: 'stop', id: 'a' },
      '{"kind":"stop","id":"a"}',
    ],
    [
      'a oneOf of objects that hold their tags',
      oneOf('kind', { a: objectOf({ kind: String, n: Number }), b: objectOf({ kind: String, n: Date }) }),
      { kind: 'a', n: '1' },
      '{"kind":"a","n":1}',
    ],
    ['a numeric tag', oneOf('v', { 1: Stop }), { v: '1', id: 'a' }, '{"v":1,"id":"a"}'],
    [
      'references',
      objectOf({ stops: listOf(lib.withId(field('id', String), Stop)), first: lib.refTo(Stop) }),
      { stops: [{ id: 'a' }], first: 'a' },
      '{"stops":[{"id":"a"}],"first":"a"}',
    ],
    [
      'an inherited field, where it differs',
      objectOf({ lang: String, items: listOf(objectOf({ lang: lib.inherited('lang', String) })) }),
      { lang: 'de', items: [{}, { lang: 'la' }] },
      '{"lang":"de","items":[{},{"lang":"la"}]}',
    ],
  ])('of %s', (_name, token, input, text) => {
    expect(stored(token, input)).toBe(text);
  });

  test('of a variant has its tag even where the class is asked for', () => {
    expect(stored(ProductLine, { sku: 'tea', quantity: 1 })).toBe(
      '{"type":"product","quantity":1,"sku":"tea"}',
    );
  });

  test('of a class with a registered codec is that of the codec', () => {
    registry.register(URL, codec(String, { decode: (text) => new URL(text), encode: (url) => url.href }));
    expect(stored(objectOf({ home: URL }), { home: 'https://example.org' })).toBe(
      '{"home":"https://example.org/"}',
    );
  });

  test.each([
    ['a dictionary', recordOf(Number)],
    ['an entry', objectOf({ ['__proto__']: Number })],
    ['a field', objectOf({ a: field('__proto__', Number), b: field([], objectOf({})) })],
    ['a schema', v.unknown()],
  ])('keeps the key __proto__ of %s as text', (_name, token) => {
    expect(stored(token, JSON.parse('{"__proto__":1}'))).toBe('{"__proto__":1}');
  });
});

test('the data shares no object with the value', () => {
  const value = { any: { list: [1] } };
  const data = toPlain(objectOf({ any: z.any() }), value);
  expect(data).toEqual(value);
  expect(data.any.list).not.toBe(value.any.list);
});

describe('a TypeError names the place and the fix', () => {
  const inList = (token, value) => refusal(objectOf({ items: listOf(token) }), { items: [value] });

  test.each([
    ['a function', pipe(String, (text) => text), 'a'],
    ['a factory', lib.key('Word', (text) => text), 'a'],
    ['a builder', lib.builder((parts) => parts).field('a', String), { a: 'a' }],
    ['construct', lib.construct((text) => text, [String]), 'a'],
    ['a codec with no encode', codec(String, { decode: (text) => text }), 'a'],
    ['a transform', z.string().transform((text) => text), 'a'],
  ])('of %s, which has no way back', (_name, token, value) => {
    expect(inList(token, value)).toMatch(
      /^Cannot write \{ items \}: at items\[0\]: .*has no way back.*(codec|encode)/,
    );
  });

  test.each([
    [String, 7, 'expected a string, got a number'],
    [Number, NaN, 'expected a finite number'],
    [Date, new Date(NaN), 'expected a valid Date'],
    [BigInt, 1, 'expected a bigint'],
    [Stop, { id: 'a' }, 'expected an instance of Stop, got an object'],
    [listOf(Number), new Set(), 'expected an array'],
    [recordOf(Number), new Map(), 'expected a plain object'],
    [lib.refTo(Stop), 'a', 'expected a Ref'],
    [z.int(), 1.5, 'the zod schema refuses the value'],
    [v.unknown(), new Map(), 'JSON cannot hold a Map'],
    [v.unknown(), Infinity, 'JSON cannot hold Infinity'],
    [optional(nullable(String)), undefined, 'JSON cannot hold undefined in a list'],
    [lib.attempt(Number), { ok: false }, 'a failed attempt'],
    [oneOf('kind', { a: objectOf({ n: Number }) }), { n: 1 }, 'an object is none of the variants'],
    [class Unknown {}, {}, 'nothing is registered for Unknown'],
  ])('of a value that does not fit %#', (token, value, problem) => {
    expect(inList(token, value)).toContain(`at items[0]: ${problem}`);
  });

  test('of a subclass whose entries its tagged parent would lose', () => {
    class Gift extends model(ProductLine, { to: String }) {}
    const gift = registry.build(Gift, { sku: 'tea', quantity: 1, to: 'Ada' });
    expect(inList(Line, gift)).toMatch(/Gift is no variant.*Give it a tag/);
  });

  test('of an encode that throws, with that as its cause', () => {
    const cause = new Error('no');
    const token = codec(String, { decode: (text) => text, encode: () => fail(cause) });
    expect(thrownBy(() => toPlain(token, 'a'))).toMatchObject({ name: 'TypeError', cause });
  });

  test('of a cycle', () => {
    const folder = new Folder({ name: 'a', folders: [] });
    folder.folders.push(folder);
    expect(refusal(Folder, folder)).toMatch(/at folders\[0\]: the value contains itself.*refTo/);
    expect(refusal(v.unknown(), folder)).toMatch(/at folders\[0\]: the value contains itself/);
  });

  test('of a value that nests deeper than maxDepth, or than the stack holds', () => {
    const nested = (levels) =>
      Array.from({ length: levels }).reduce(
        (inner) => new Folder({ name: 'a', folders: inner ? [inner] : [] }),
        undefined,
      );
    const shallow = new lib.Registry({ maxDepth: 10 });
    expect(toPlain(Folder, nested(5), { registry: shallow }).name).toBe('a');
    expect(refusal(Folder, nested(6), shallow)).toMatch(/nests over 10 levels deep. Raise maxDepth/);
    expect(refusal(Folder, nested(20_000), new lib.Registry({ maxDepth: Infinity }))).toMatch(
      /stack ran out/,
    );
  });
});

test('a value that all rows inherit is written once', () => {
  const encode = jest.fn((tags) => tags);
  const Tags = codec(listOf(String), { decode: (tags) => tags, encode });
  const Sheet = objectOf({ tags: Tags, rows: listOf(objectOf({ tags: lib.inherited('tags', Tags) })) });
  const input = { tags: ['a'], rows: Array(1_000).fill({}) };
  expect(toPlain(Sheet, lib.build(Sheet, input))).toEqual(input);
  expect(encode.mock.calls.length).toBeLessThan(5);
});

test('it follows a later registration', () => {
  const scope = registry.createScope();
  expect(toPlain(Date, new Date(0), { registry: scope })).toBe('1970-01-01T00:00:00.000Z');
  scope.register(Date, codec(Number, { decode: (ms) => new Date(ms), encode: (date) => date.getTime() }));
  expect(toPlain(Date, new Date(0), { registry: scope })).toBe(0);
});

test('an async check of a schema does not stand in its way', () => {
  const Name = z.string().refine(async () => fail(new Error('no database')));
  expect(toPlain(objectOf({ name: Name }), { name: 'Ada' })).toEqual({ name: 'Ada' });
});
