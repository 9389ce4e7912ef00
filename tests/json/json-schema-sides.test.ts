// The limits of a pipe, the output side and the response side.
import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { fail } from '../support/errors';
import { checkerOf } from '../support/json-schema';
import { verdictOn } from '../support/openapi';

const { codec, field, inherited, lazy, listOf, model, nullable, objectOf, oneOf, optional } = lib;
const { pipe, recordOf, service, withDefault } = lib;
const registry = new lib.Registry();
registry.container.registerInstance('db', { password: 'secret' });

function schemaOf(side, token, target = 'draft-2020-12') {
  const { jsonSchema } = (
    side === 'response' ? lib.responseSchemaFor(token, { registry }) : registry.schemaFor(token)
  )['~standard'];
  const schema = jsonSchema[side === 'input' ? side : 'output']({ target });
  delete schema.$schema;
  return schema;
}

/** Returns a Standard Schema of a library that gives its JSON Schema only in draft 7. */
function draft07(document) {
  const convert = ({ target }) => (target === 'draft-07' ? document : fail(new Error('unsupported')));
  const jsonSchema = { input: convert, output: convert };
  return { '~standard': { version: 1, vendor: 'other', validate: (value) => ({ value }), jsonSchema } };
}

const [text, number] = [{ type: 'string' }, { type: 'number' }];
const numbers = { type: 'array', items: number };
const closed = (properties, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  ...(required.length && { required }),
  additionalProperties: false,
});

describe('a schema in a pipe', () => {
  const filled = z.array(z.any()).min(1);
  const scaled = z.codec(z.number(), z.number(), { decode: (n) => n * 100, encode: (n) => n / 100 });

  test.each([
    ['a list', pipe(listOf(Number), filled), { ...numbers, minItems: 1 }],
    [
      'a list, from another library',
      pipe(listOf(Number), draft07({ type: 'array', maxItems: 3 })),
      { ...numbers, maxItems: 3 },
    ],
    [
      'a lazy list',
      pipe(
        lazy(() => listOf(Number)),
        filled,
      ),
      { ...numbers, minItems: 1 },
    ],
    [
      'a nullable list',
      pipe(nullable(listOf(Number)), filled.nullable()),
      { ...numbers, type: ['array', 'null'], minItems: 1 },
    ],
    [
      'a list in a field',
      pipe(field('a', listOf(Number)), filled),
      { type: 'object', properties: { a: { ...numbers, minItems: 1 } }, required: ['a'] },
    ],
    [
      'a list and another schema',
      pipe(pipe(listOf(Number), filled), z.array(z.any()).min(2), z.array(z.any()).max(3)),
      { ...numbers, minItems: 2, maxItems: 3 },
    ],
    [
      'a list of scalars',
      pipe(listOf(Number), z.array(z.number().min(0))),
      { type: 'array', items: { ...number, minimum: 0 } },
    ],
    [
      'a dictionary',
      pipe(recordOf(Number), z.record(z.string().max(2), z.number().min(0))),
      {
        type: 'object',
        propertyNames: { ...text, maxLength: 2 },
        additionalProperties: { ...number, minimum: 0 },
      },
    ],
    [
      'a dictionary, with named keys',
      pipe(recordOf(Number), z.looseObject({ en: z.number().min(0) })),
      {
        type: 'object',
        properties: { en: { ...number, minimum: 0 } },
        required: ['en'],
        additionalProperties: number,
      },
    ],
    [
      'an optional scalar',
      pipe(optional(Number), z.number().min(1).optional()),
      { type: ['number', 'null'], minimum: 1 },
    ],
  ])('adds its limits after %s', (_name, token, expected) => {
    expect(schemaOf('input', token)).toStrictEqual(expected);
  });

  test('adds its limits to the response too', () => {
    expect(schemaOf('response', pipe(listOf(Number), filled))).toStrictEqual({ ...numbers, minItems: 1 });
  });

  test.each([
    ['a function', pipe(listOf(Number), (items) => [0, ...items], filled), numbers],
    ['a codec', pipe(Number, scaled, z.number().min(100)), number],
    [
      'items that are built into something else',
      pipe(listOf(codec(Number, { decode: String })), z.array(z.string().min(2))),
      numbers,
    ],
  ])('adds no limit after %s', (_name, token, expected) => {
    expect(schemaOf('input', token)).toStrictEqual(expected);
  });
});

describe('the input', () => {
  test.each([
    ['a field that a nested token inherits', { rows: listOf(objectOf({ cur: inherited('cur', String) })) }],
    [
      'a field of a schema with no JSON Schema',
      { all: field([], v.object({ cur: v.string() })), rows: listOf(Number) },
    ],
  ])('of an exact object allows %s', (_name, entries) => {
    const check = checkerOf(schemaOf('input', objectOf(entries, { exact: true })));
    expect([check({ cur: 'EUR', rows: [] }), check({ cur: 'EUR', rows: [], other: 1 })]).toEqual([
      true,
      false,
    ]);
  });

  test('of 5,000 nested exact models is described without running out of stack', () => {
    const nest = (inner, _, index) => objectOf({ inner }, { exact: true, meta: { id: `Level${index}` } });
    const token = Array.from({ length: 5_000 }).reduce(nest, Number);
    expect(Object.keys(schemaOf('input', token).$defs)).toHaveLength(4_999);
  });

  test('allows null in a field that two optional entries read', () => {
    const token = objectOf({ a: optional(Number), b: field('a', optional(Number)) });
    expect(schemaOf('input', token).properties.a).toEqual({ type: ['number', 'null'] });
  });
});

describe('the output', () => {
  const Nested = listOf(optional(lazy(() => Nested)));
  const emptyToUndefined = (value) => value || undefined;

  test.each([
    ['a null default', withDefault(Number, () => null), undefined],
    ['an undefined default', withDefault(Number, () => undefined), undefined],
    ['a default of another type', withDefault(Number, () => 'none'), undefined],
    ['a default outside the limits', withDefault(z.number().gt(0), () => 0), undefined],
    ['a default outside the format', withDefault(z.email(), () => ''), undefined],
    ['a default that lacks an entry', withDefault(objectOf({ a: String }), () => ({})), undefined],
    ['a default that JSON writes as null', withDefault(Number, () => Infinity), undefined],
    ['an async default', withDefault(Number, async () => null), undefined],
    ['a default in a list', listOf(withDefault(Number, () => null)), [null]],
    ['a recursive list with an absent item', Nested, [null, [null]]],
    ['a zod transform to undefined', z.string().transform(emptyToUndefined), ''],
    ['a valibot transform to undefined', v.pipe(v.string(), v.transform(emptyToUndefined)), ''],
    [
      'an optional schema with an async check',
      z
        .string()
        .optional()
        .refine(async () => true),
      undefined,
    ],
    ['a construct that gives undefined', lib.construct(emptyToUndefined, [String]), ''],
    ['a Blob', Blob, new Blob([])],
  ])('is passed by a product with %s', async (_name, entry, input) => {
    const token = objectOf({ n: entry });
    const check = checkerOf(schemaOf('output', token));
    const product = await registry.buildAsync(token, { n: input });
    expect(check(JSON.parse(JSON.stringify(product))) || check.errors).toBe(true);
  });

  test.each([
    [Number, 1],
    [Date, new Date(0)],
    [BigInt, 1n],
    [z.enum(['draft', 'final']), 'draft'],
    [z.int().min(1).lt(9), 1],
    [z.email(), 'ada@example.org'],
    [listOf(String), []],
    [recordOf(Number), { a: 1 }],
    [objectOf({ a: nullable(String) }), { a: null }],
  ])("is not widened by a default of the token's own type: %#", (token, value) => {
    expect(schemaOf('output', objectOf({ n: withDefault(token, () => value) }))).toEqual(
      schemaOf('output', objectOf({ n: token })),
    );
  });

  test('requires the entry of a plain schema that has no JSON Schema', () => {
    const token = objectOf({
      a: v.pipe(v.string(), v.minLength(1)),
      b: z3.number(),
      c: v.optional(v.string()),
    });
    expect(schemaOf('output', token).required).toEqual(['a', 'b']);
  });

  test('calls a default once, and survives a default that throws or rejects', () => {
    const make = jest.fn(() => 1);
    const token = objectOf({
      a: withDefault(Number, make),
      b: withDefault(Number, () => fail(new Error('no request'))),
      c: withDefault(Number, () => Promise.reject(new Error('no database'))),
    });
    schemaOf('input', token);
    expect(make).not.toHaveBeenCalled();
    expect(['output', 'response'].map((side) => schemaOf(side, token).required)).toEqual([['a'], ['a', 'c']]);
    expect(make).toHaveBeenCalledTimes(1);
  });
});

describe('the response', () => {
  test.each([
    ['an optional entry', objectOf({ a: optional(Number) }), closed({ a: number }, [])],
    ['a default', objectOf({ a: withDefault(Number, () => 1) }), closed({ a: number })],
    ['a null default', objectOf({ a: withDefault(Number, () => null) }), closed({ a: number }, [])],
    [
      "a schema's default",
      objectOf({ a: z.string().default('x') }),
      closed({ a: { ...text, default: 'x' } }),
    ],
    ['a service', objectOf({ db: service('db'), later: lazy(() => service('db')) }), closed({})],
    ['names', objectOf({ a: String }, { names: (name) => name.toUpperCase() }), closed({ A: text })],
    ['an alias', objectOf({ a: field('b', String, { aliases: ['c'] }) }), closed({ b: text })],
    [
      'fields under one path',
      objectOf({ a: field(['in', 'a'], String), b: field(['in', 'b'], optional(Number)) }),
      closed({ in: closed({ a: text, b: number }, ['a']) }),
    ],
    [
      'two entries of one field',
      objectOf({
        size: field(
          'a',
          pipe(String, (s) => s.length),
        ),
        a: Number,
        again: field('a', String),
      }),
      closed({ a: number }),
    ],
    ['a codec', codec(String, { decode: Number, encode: String }), text],
    ['a date of zod', z.date(), { ...text, format: 'date-time' }],
    ['an attempt', lib.attempt(Number), number],
    ['an optional root', optional(Number), { type: ['number', 'null'] }],
  ])('describes %s', (_name, token, expected) => {
    expect(schemaOf('response', token)).toStrictEqual(expected);
  });

  class Cat extends model({ lives: Number }) {}
  class Other extends model({ kind: String }) {}
  const Row = objectOf({ cur: inherited('cur', optional(String)) });
  const Shape = oneOf('shape', {
    dot: objectOf({ shape: String }),
    box: objectOf({ shape: String, w: Number }),
  });

  test.each([
    [
      'inherited fields',
      objectOf({ cur: String, rows: listOf(Row) }),
      [{ cur: 'EUR', rows: [{}, { cur: 'USD' }, { cur: null }] }],
      { cur: 'EUR', rows: [{ cur: 1 }] },
    ],
    [
      'a tuple with an optional item',
      objectOf({ a: field(0, optional(String)), b: field(2, optional(Number)) }),
      [[], ['x'], [null, null, 1]],
      ['x', 'y', 1],
    ],
    [
      'a fallback',
      oneOf('kind', { cat: Cat }, { fallback: Other }),
      [{ kind: 'cat', lives: 9 }, { kind: 'fish' }],
      { kind: 'cat' },
    ],
    [
      'a tag that a function finds',
      oneOf((input) => typeof input, { number: Number, object: Cat }),
      [1, { lives: 9 }],
      'x',
    ],
    [
      'a default that is an instance of a class',
      objectOf({ cat: withDefault(objectOf({ lives: Number }), () => new Cat({ lives: 9 })) }),
      [{}, { cat: { lives: 1 } }],
      { cat: null },
    ],
    ['a numeric tag', oneOf('v', { 1: Cat }), [{ v: '1', lives: 9 }], { v: 2, lives: 9 }],
    [
      'a union among the entries',
      objectOf({ id: Number, shape: field([], Shape) }),
      [
        { id: 1, shape: 'dot' },
        { id: 1, shape: 'box', w: 2 },
      ],
      { id: 1, shape: 'dot', w: 2 },
    ],
    [
      'a dictionary among the entries',
      objectOf({ id: String, all: field([], recordOf(String)) }),
      [{ id: '1', more: 'x' }],
      { id: '1', more: 2 },
    ],
    [
      'a schema with no JSON Schema among the entries',
      objectOf({ id: Number, all: field([], v.object({ more: v.string() })) }),
      [{ id: 1, more: 'x' }],
      { more: 'x' },
    ],
  ])('is passed by what toPlain writes for %s, and not by damaged data', (_name, token, inputs, damaged) => {
    const check = checkerOf(schemaOf('response', token));
    for (const input of inputs)
      expect(check(lib.toPlain(token, registry.build(token, input), { registry })) || check.errors).toBe(
        true,
      );
    expect(check(damaged)).toBe(false);
  });

  test('has no variant that cannot be written', () => {
    const decode = ({ n }) => new Cat({ lives: n });
    const old = codec(objectOf({ n: String }), { decode });
    expect(schemaOf('response', oneOf('v', { 1: old, 2: Cat })).anyOf).toEqual([
      { $ref: '#/$defs/CatResponse_v_2' },
    ]);
  });

  test("has the tags of every family above a class, even where the class is not one of a family's variants", () => {
    @lib.discriminator('type', { registry })
    class Event extends model({}) {}
    @lib.discriminator('step', { registry, tag: 'order' })
    class OrderEvent extends model(Event, {}) {}
    @lib.variant(['paid', 'settled'], { registry })
    class Paid extends model(OrderEvent, { cents: Number }) {}
    const paid = closed({
      cents: number,
      step: { ...text, const: 'paid' },
      type: { ...text, const: 'order' },
    });
    expect(schemaOf('response', Paid)).toStrictEqual(paid);
    expect(schemaOf('response', Event).$defs).toStrictEqual({
      OrderEventResponse: { type: 'object', anyOf: [{ $ref: '#/$defs/PaidResponse' }] },
      PaidResponse: paid,
    });
  });
});

test.each([
  ['3.0.3', 'openapi-3.0'],
  ['3.1.0', 'draft-2020-12'],
])('the schemas of all three sides are valid in OpenAPI %s', (openapi, target) => {
  class Cat extends model({ friend: optional(lazy(() => Pet)) }) {}
  const Pet = oneOf('kind', { 'cat/house': Cat, 7: objectOf({ kind: Number }) }, { fallback: objectOf({}) });
  const token = objectOf({
    pets: listOf(nullable(Pet)),
    pair: objectOf({ a: field(1, nullable(z.enum(['x']))) }),
    size: nullable(draft07({ ...number, exclusiveMinimum: 0 })),
    id: draft07({ type: ['string', 'number', 'null'] }),
    words: pipe(recordOf(Number), z.record(z.string().max(2), z.any())),
    none: withDefault(Number, () => 'none'),
  });
  const documents = ['input', 'output', 'response'].map((side) => schemaOf(side, token, target));
  const schemas = {};
  documents.forEach(({ $defs, definitions = $defs, ...root }, index) => {
    Object.assign(schemas, definitions, { [`Root${index}`]: root });
  });
  const document = JSON.stringify({
    openapi,
    info: { title: '', version: '' },
    paths: {},
    components: { schemas },
  });
  const moved = document.replace(/"#\/(\$defs|definitions)\//g, '"#/components/schemas/');
  expect(verdictOn(JSON.parse(moved))).toEqual({ valid: true });
});
