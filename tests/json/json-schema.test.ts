import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { fail } from '../support/errors';
import { checkerFor, DRAFTS } from '../support/json-schema';

const { field, lazy, listOf, model, nullable, objectOf, oneOf, optional, pipe, recordOf, service } = lib;
const registry = new lib.Registry();

function schemaOf(token, target = 'draft-2020-12', side = 'input', from = registry) {
  const schema = from.schemaFor(token)['~standard'].jsonSchema[side]({ target });
  delete schema.$schema;
  return schema;
}
const object = (properties, required = Object.keys(properties)) => ({
  type: 'object',
  properties,
  ...(required.length && { required }),
});
const [text, number] = [{ type: 'string' }, { type: 'number' }];

@lib.discriminator('type', { registry })
abstract class Line extends model({ quantity: Number }, { exact: true }) {}
@lib.variant('product', { registry })
class Product extends model(Line, { sku: String, prices: service('prices') }) {}
@lib.variant(['gift', 'card'], { registry })
class Gift extends model(Line, {}) {}

class Folder extends model({ name: String, folders: listOf(lazy(() => Folder)) }) {}

test.each([
  ['Number', Number, number],
  ['Date', Date, { type: 'string', format: 'date-time' }],
  ['nullable', nullable(String), { type: ['string', 'null'] }],
  ['a list', listOf(Number), { type: 'array', items: number }],
  ['a dictionary', recordOf(Number), { type: 'object', additionalProperties: number }],
  ['an optional entry', objectOf({ a: optional(Number) }), object({ a: { type: ['number', 'null'] } }, [])],
  ['an optional schema', objectOf({ a: z.string().optional() }), object({ a: text }, [])],
  ['a service', objectOf({ a: String, db: service('db') }), object({ a: text })],
  ['names', objectOf({ a: String }, { names: (name) => name.toUpperCase() }), object({ A: text })],
  [
    'exact',
    objectOf({ a: String }, { exact: true }),
    { ...object({ a: text }), additionalProperties: false },
  ],
  [
    'fields with steps',
    objectOf({ a: field(['in', 'a'], String), b: field(['in', 'b'], Number) }),
    object({ in: object({ a: text, b: number }) }),
  ],
  [
    'construct',
    lib.construct(() => 0, [field('a', String), field('b', Number)]),
    object({ a: text, b: number }),
  ],
  [
    'a builder',
    lib
      .builder((parts) => parts)
      .field('a', String)
      .field('b'),
    object({ a: text, b: {} }, ['a']),
  ],
  ['a codec', lib.codec(String, { decode: JSON.parse }), text],
  ['a schema after a scalar', pipe(Number, z.number().min(1)), { type: 'number', minimum: 1 }],
  ['a factory with no schema', lib.key('Word', () => fail(new Error('it ran'))), {}],
  ['a class with no factory', class Unknown {}, {}],
  ['a schema that gives none', v.string(), {}],
  ['a schema with a part that has none', z.object({ a: z.date() }), object({ a: {} })],
])('the input of %s', (_name, token, expected) => {
  expect(schemaOf(token)).toStrictEqual(expected);
});

test('jsonSchemaFor gives that of the input, by default in draft 2020-12', () => {
  expect(registry.jsonSchemaFor(String)).toEqual({
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    ...text,
  });
  expect(registry.jsonSchemaFor(String, { target: 'openapi-3.0' })).toEqual(text);
});

test.each(['draft-04', 'toString', undefined])('the target %s throws', (target) => {
  expect(() => registry.schemaFor(String)['~standard'].jsonSchema.input({ target })).toThrow(
    /must be one of draft-2020-12/,
  );
});

test('it follows registrations, and takes their schema option', () => {
  class Place {}
  const scope = registry
    .createScope()
    .register(Place, () => fail(new Error('it ran')), { schema: z.string() });
  expect(schemaOf(Place, undefined, undefined, scope)).toEqual(text);
  expect(schemaOf(Place)).toEqual({});
});

test('the variants of a family each require their tag, under anyOf, or oneOf for OpenAPI', () => {
  const exact = (properties) => ({ ...object(properties), additionalProperties: false });
  expect(schemaOf(Line)).toStrictEqual({
    type: 'object',
    anyOf: [{ $ref: '#/$defs/Product' }, { $ref: '#/$defs/Gift' }],
    $defs: {
      Product: exact({ type: { ...text, const: 'product' }, quantity: number, sku: text }),
      Gift: exact({ type: { ...text, enum: ['gift', 'card'] }, quantity: number }),
    },
  });
  expect(schemaOf(Line, 'openapi-3.0')).toMatchObject({
    oneOf: [{ $ref: '#/definitions/Product' }, { $ref: '#/definitions/Gift' }],
    definitions: { Product: { properties: { type: { enum: ['product'] } } } },
  });
});

test('OpenAPI gets nullable in place of the type null', () => {
  expect(schemaOf(nullable(String), 'openapi-3.0')).toEqual({ ...text, nullable: true });
});

test('a recursive root is written inline, and is also a definition', () => {
  const folder = object({ name: text, folders: { type: 'array', items: { $ref: '#/$defs/Folder' } } });
  expect(schemaOf(Folder)).toStrictEqual({ ...folder, $defs: { Folder: folder } });
});

describe.each(DRAFTS)('under %s', (target) => {
  const named = (name, entries) =>
    Object.defineProperty(class extends model(entries) {}, 'name', { value: name });

  test('two classes of one name get two names, and a name with / or ~ is text', () => {
    const names = ['Item', 'Item', 'Item2', 'a/b~1 %', '__proto__'];
    const token = objectOf(
      Object.fromEntries(names.map((name, at) => [at, named(name, { [`n${at}`]: Number })])),
    );
    const check = checkerFor(registry, token, target);
    const good = Object.fromEntries(names.map((_, at) => [at, { [`n${at}`]: 1 }]));
    expect([check(good), ...names.map((_, at) => check({ ...good, [at]: {} }))]).toEqual([
      true,
      false,
      false,
      false,
      false,
      false,
    ]);
  });

  test("the references of a schema's own JSON Schema are mended", () => {
    const Tree = z.object({
      n: z.number(),
      get below() {
        return z.array(Tree);
      },
    });
    const token = objectOf({ tree: Tree, ids: listOf(z.int().meta({ id: `Id of ${target}` })) });
    expect(JSON.stringify(schemaOf(token, target))).not.toContain('"#"');
    const check = checkerFor(registry, token, target);
    const tree = (n) => ({ n: 1, below: [{ n, below: [] }] });
    expect(
      [
        { tree: tree(2), ids: [1] },
        { tree: tree('x'), ids: [] },
        { tree: tree(2), ids: [0.5] },
      ].map((each) => check(each)),
    ).toEqual([true, false, false]);
  });

  test('a fallback takes the tags that no variant has', () => {
    const token = oneOf('type', { a: objectOf({ n: Number }) }, { fallback: objectOf({ s: String }) });
    const check = checkerFor(registry, token, target);
    const inputs = [
      { type: 'a', n: 1 },
      { type: 'a', s: '' },
      { type: 'b', s: '' },
      { s: '' },
      { type: 'b', n: 1 },
    ];
    expect(inputs.map((each) => check(each))).toEqual(
      inputs.map((each) => registry.tryBuild(token, each).ok),
    );
  });
});

test('a field named __proto__ is a property', () => {
  expect(JSON.stringify(schemaOf(objectOf({ ['__proto__']: String, a: String })).properties)).toBe(
    '{"__proto__":{"type":"string"},"a":{"type":"string"}}',
  );
});

test('the output has the entries under their own names, as JSON.stringify writes them', () => {
  class Visit extends model({ at: field('seen_at', Date), note: optional(String), db: service('db') }) {}
  expect(schemaOf(listOf(Visit), undefined, 'output')).toStrictEqual({
    type: 'array',
    items: { $ref: '#/$defs/VisitOutput' },
    $defs: { VisitOutput: object({ at: { ...text, format: 'date-time' }, note: text }, ['at']) },
  });
});

test('each call returns new objects', () => {
  const token = objectOf({ a: String, b: z.enum(['x']), c: lib.refTo(Folder), d: Line });
  const objectsIn = (value) =>
    typeof value === 'object' ? [value, ...Object.values(value).flatMap(objectsIn)] : [];
  const all = [schemaOf(token), schemaOf(token)].flatMap(objectsIn);
  expect(new Set(all).size).toBe(all.length);
});

describe('its size', () => {
  const levels = (count, wrap) => Array.from({ length: count }).reduce(wrap, Number);

  test('grows with the tokens, and not with the ways through them', () => {
    const size = (count) =>
      JSON.stringify(schemaOf(levels(count, (inner) => objectOf({ a: inner, b: inner })))).length;
    expect(size(200)).toBeLessThan(size(20) * 12);
  });

  test('ends at maxDepth', () => {
    const deep = levels(5_000, (inner) => listOf(inner));
    expect(schemaOf(deep, undefined, undefined, new lib.Registry({ maxDepth: 2 }))).toEqual({
      type: 'array',
      items: { type: 'array', items: {} },
    });
    expect(JSON.stringify(schemaOf(deep)).match(/items/g)).toHaveLength(1_000);
  });

  test('ends for a token that a function makes anew, and for a loop', () => {
    const tree = () => objectOf({ left: optional(lazy(tree)), right: optional(lazy(tree)) });
    expect(schemaOf(tree()).type).toBe('object');
    const Loop = lib.key('Loop');
    expect(
      schemaOf(
        Loop,
        undefined,
        undefined,
        new lib.Registry().register(
          Loop,
          lazy(() => Loop),
        ),
      ),
    ).toEqual({});
  });
});
