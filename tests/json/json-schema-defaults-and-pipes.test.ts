import { type } from 'arktype';
import * as lib from 'factory-registry';
import { z } from 'zod';

const { codec, listOf, model, nullable, objectOf, pipe, recordOf, withDefault } = lib;
const [text, number] = [{ type: 'string' }, { type: 'number' }];

function inputOf(token, target = 'draft-2020-12') {
  const document = new lib.Registry().schemaFor(token)['~standard'].jsonSchema.input({ target });
  delete document.$schema;
  return document;
}

describe('the keyword default', () => {
  test.each([
    [Number, 0],
    [String, ''],
    [Boolean, false],
    [z.enum(['asc', 'desc']), 'asc'],
    [pipe(Number, z.int().min(1)), 20],
    [nullable(String), 'none'],
  ])('is the constant of withDefault (%#)', (token, value) => {
    expect(inputOf(objectOf({ a: withDefault(token, value) })).properties.a.default).toBe(value);
  });

  test('is written in the dialect of OpenAPI 3.0', () => {
    expect(inputOf(withDefault(Number, 20), 'openapi-3.0')).toEqual({
      ...number,
      nullable: true,
      default: 20,
    });
  });

  test.each([
    ['a function', withDefault(Number, () => 20)],
    ['a constant of another type', withDefault(Number, 'all')],
    ['a constant that the token refuses', withDefault(z.int().min(1), 0)],
    ['a number that JSON lacks', withDefault(Number, Infinity)],
    ['a constant that a codec would convert', withDefault(codec(Number, { decode: (n) => n / 100 }), 5)],
    [
      'a constant that a function would convert',
      withDefault(
        pipe(Number, (n) => n * 1000),
        5,
      ),
    ],
  ])('is left out for %s', (_name, token) => {
    expect(inputOf(token)).not.toHaveProperty('default');
  });

  test('is left out of a patch', () => {
    const patch = objectOf({ page: withDefault(Number, 1) }, { partial: true });
    expect(inputOf(patch).properties.page).toEqual({ type: ['number', 'null'] });
  });
});

describe('a pipe that starts with a limit', () => {
  class Line extends model({ sku: String }) {}
  const anyList = z.array(z.unknown());
  const anyRecord = z.record(z.string(), z.unknown());
  const lines = { type: 'array', maxItems: 10, items: { $ref: '#/$defs/Line' } };

  test.each([
    ['zod', anyList.max(10)],
    ['arktype', type('unknown[] <= 10')],
  ])('has the limit of %s and the items', (_name, limit) => {
    expect(inputOf(pipe(limit, listOf(Line)))).toEqual({ ...lines, $defs: { Line: inputOf(Line) } });
  });

  test('has both in a response', () => {
    const { jsonSchema } = lib.responseSchemaFor(pipe(anyList.max(10), listOf(Line)))['~standard'];
    expect(jsonSchema.output({ target: 'draft-2020-12' })).toMatchObject({
      maxItems: 10,
      items: { $ref: '#/$defs/LineResponse' },
    });
  });

  test('has every limit before and after the list', () => {
    for (const steps of [
      [anyList.max(10), anyList.min(1), listOf(Line)],
      [anyList.max(10), listOf(Line), anyList.min(1)],
    ])
      expect(inputOf(pipe(...steps))).toMatchObject({ ...lines, minItems: 1 });
  });

  test('may be nullable', () => {
    expect(inputOf(pipe(anyList.max(10).nullable(), nullable(listOf(Line)))).anyOf).toEqual([
      lines,
      { type: 'null' },
    ]);
  });

  test('has the values of a dictionary', () => {
    const limit = z.record(z.string().max(3), z.unknown());
    expect(inputOf(pipe(limit, recordOf(Number)))).toEqual({
      type: 'object',
      propertyNames: { ...text, maxLength: 3 },
      additionalProperties: number,
    });
  });

  test('has the contents of nested lists and objects', () => {
    expect(inputOf(pipe(z.array(anyList.max(2)).max(3), listOf(listOf(Number))))).toEqual({
      type: 'array',
      maxItems: 3,
      items: { type: 'array', maxItems: 2, items: number },
    });
    expect(inputOf(pipe(z.array(anyRecord).max(3), listOf(Line))).items.properties).toEqual({ sku: text });
  });

  test.each([
    ['has a type for its items', z.array(z.string()), text],
    ['transforms its items', z.array(z.unknown().transform(Number)), {}],
  ])('is described by its first schema alone if that schema %s', (_name, first, items) => {
    expect(inputOf(pipe(first, listOf(Number)))).toEqual({ type: 'array', items });
  });
});
