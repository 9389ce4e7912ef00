import {
  codec,
  field,
  listOf,
  model,
  nullable,
  objectOf,
  optional,
  pipe,
  Registry,
  responseSchemaFor,
  subtypeOf,
  toPlain,
  variant,
  writeOnly,
} from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { registrationError } from '../support/errors';

const Visit = objectOf({ at: field('seen_at', Date) });

test('validate returns what toPlain writes, without the undeclared properties', () => {
  expect(responseSchemaFor(Visit)['~standard'].validate({ at: new Date(0), hash: 'secret' })).toStrictEqual({
    value: { seen_at: '1970-01-01T00:00:00.000Z' },
  });
});

test('a value that cannot be written is thrown, and not returned as issues', () => {
  const validate = () => responseSchemaFor(Visit)['~standard'].validate({ at: 'today' });
  expect(validate).toThrow(TypeError);
  expect(validate).toThrow('at at: expected a valid Date');
});

describe('data that validate has returned', () => {
  class Stay extends model({ at: field('seen_at', Date), cents: BigInt }) {}
  const stay = new Stay({ at: new Date(0), cents: 5n });
  const data = { seen_at: '1970-01-01T00:00:00.000Z', cents: '5' };
  const write = (token, value) => responseSchemaFor(token)['~standard'].validate(value).value;

  test.each([
    ['a model', Stay, stay, data],
    ['a list', listOf(Stay), [stay], [data]],
  ])('can be validated again, as the MCP server does: %s', (_name, token, value, expected) => {
    expect(write(token, write(token, write(token, value)))).toStrictEqual(expected);
  });

  test('is refused for a model if a property was added since', () => {
    const edited = Object.assign(write(Stay, stay), { hash: 'secret' });
    expect(() => write(Stay, edited)).toThrow('at at: expected a valid Date');
  });

  test('keeps an edit for an objectOf, and is filtered again', () => {
    const Named = objectOf({ name: String });
    const edited = Object.assign(write(Named, { name: 'Ada' }), { name: 'Grace', hash: 'secret' });
    expect(write(Named, edited)).toStrictEqual({ name: 'Grace' });
  });

  test('is an ordinary value for another token', () => {
    expect(write(objectOf({ cents: String }), write(Stay, stay))).toStrictEqual({ cents: '5' });
  });

  test('is accepted, but a copy of it is not', () => {
    expect(() => write(Stay, { ...write(Stay, stay) })).toThrow('at at: expected a valid Date');
  });
});

test('it follows the registry that it is given, and later registrations', () => {
  const registry = new Registry();
  const { validate, jsonSchema } = responseSchemaFor(URL, { registry })['~standard'];
  registry.register(URL, codec(String, { decode: (text) => new URL(text), encode: (url) => url.href }));
  expect(validate(new URL('https://example.org'))).toEqual({ value: 'https://example.org/' });
  expect(jsonSchema.input({ target: 'openapi-3.0' })).toEqual({ type: 'string' });
  expect(jsonSchema.output({ target: 'openapi-3.0' })).toEqual({ type: 'string' });
});

test('a bad token or registry is refused at once', () => {
  expect(registrationError(() => responseSchemaFor(undefined)).code).toBe('INVALID_TOKEN');
  expect(() => responseSchemaFor(String, { registry: {} })).toThrow('expected a Registry');
});

const send = (token, value, options?) => responseSchemaFor(token, options)['~standard'].validate(value).value;
const describeResponse = (token, options?) =>
  responseSchemaFor(token, options)['~standard'].jsonSchema.output({ target: 'openapi-3.0' });

describe('null under optional', () => {
  const dollars = codec(Number, { decode: (amount) => amount * 100, encode: (cents) => cents / 100 });

  test.each([
    ['String', String],
    ['Date', Date],
    ['an object', Visit],
    ['a list', listOf(String)],
    ['a schema', z.string()],
    ['z.any()', z.any()],
    ['a codec whose encode would give 0', dollars],
  ])('is left out of a response: %s', (_name, inner) => {
    expect(send(objectOf({ a: optional(inner) }), { a: null })).toStrictEqual({});
  });

  test('stays where it has a meaning, or cannot be left out', () => {
    const never = codec(String, {
      decode: (text) => (text === 'never' ? null : text),
      encode: (text) => text ?? 'never',
    });
    expect(send(objectOf({ a: optional(nullable(String)) }), { a: null })).toStrictEqual({ a: null });
    expect(send(objectOf({ a: optional(never) }), { a: null })).toStrictEqual({ a: 'never' });
    expect(send(objectOf({ a: optional(String) }, { partial: true }), { a: null })).toStrictEqual({
      a: null,
    });
    expect(send(listOf(optional(String)), ['a', null])).toStrictEqual(['a', null]);
  });

  test('is still refused by toPlain, and null is refused for a required entry', () => {
    expect(() => toPlain(objectOf({ a: optional(String) }), { a: null })).toThrow('at a: expected a string');
    expect(() => send(objectOf({ a: String }), { a: null })).toThrow('at a: expected a string');
  });
});

describe('a row for a model', () => {
  class User extends model({ id: field('user_id', Number), password: writeOnly(String) }) {}
  class Pet extends model({ name: String }) {}
  class Cat extends Pet {}
  class Dog extends Pet {}
  const registry = new Registry().register(Pet, subtypeOf(Pet, 'kind'));
  variant('cat', { registry })(Cat);
  variant('dog', { registry })(Dog);

  test.each([
    ['a plain object', {}],
    ['an object with no prototype', Object.create(null)],
    ['an instance of another class', new Error()],
  ])('is filtered in a response, and refused by toPlain: %s', (_name, row) => {
    Object.assign(row, { id: 1, password: 'secret', hash: 'x' });
    expect(send(listOf(User), [row])).toStrictEqual([{ user_id: 1 }]);
    expect(() => toPlain(User, row)).toThrow('expected an instance of User');
  });

  test('must have the entries', () => {
    expect(() => send(User, { name: 'Ada' })).toThrow('at id: expected a finite number');
    expect(() => send(User, [])).toThrow('expected an instance of User');
  });

  test('needs a tag where a variant must be chosen', () => {
    expect(send(Cat, { name: 'Tom' }, { registry })).toStrictEqual({ kind: 'cat', name: 'Tom' });
    expect(send(Pet, { kind: 'dog', name: 'Rex' }, { registry })).toStrictEqual({ kind: 'dog', name: 'Rex' });
    expect(() => send(Pet, { name: 'Rex' }, { registry })).toThrow('none of the variants');
    expect(() => send(Cat, new Dog({ name: 'Rex' }), { registry })).toThrow('expected an instance of Cat');
  });

  test("is refused if the row's own model hides an entry", () => {
    class Login extends model({ password: String }) {}
    expect(() => send(Login, new User({ id: 1, password: 'secret' }))).toThrow('User hides password');
  });
});

test.each([
  ['zod', z.record(z.string(), z.unknown())],
  ['zod, with a trim', z.object({ at: z.any(), name: z.string().trim().optional() })],
  ['valibot', v.record(v.string(), v.unknown())],
])('a Date under an unknown value is ISO text in a response, and refused by toPlain: %s', (_name, schema) => {
  const value = { at: new Date(0), name: undefined };
  expect(send(schema, value)).toStrictEqual({ at: '1970-01-01T00:00:00.000Z' });
  expect(() => toPlain(schema, value)).toThrow('has no way back');
});

describe.each([
  ['responseSchemaFor', (token, registry) => responseSchemaFor(token, { registry })],
  ['schemaFor', (token, registry) => registry.schemaFor(token)],
])('a schema from %s', (_name, schemaFor) => {
  const registry = new Registry();
  registry.register(URL, codec(String, { decode: (text) => new URL(text), encode: (url) => url.href }));
  const Row = objectOf({ site: field('home_page', URL), password: writeOnly(String) });
  const row = { site: new URL('https://example.org'), password: 'secret', hash: 'x' };
  const data = { home_page: 'https://example.org/' };
  const schema = schemaFor(Row, registry);

  test('is written with its token and its registry', () => {
    expect(send(schema, row)).toStrictEqual(data);
    expect(send({ ...schema }, row)).toStrictEqual(data);
    expect(toPlain(objectOf({ rows: listOf(schema) }), { rows: [row] })).toStrictEqual({ rows: [data] });
  });

  test('is described as its token', () => {
    const expected = describeResponse(listOf(Row), { registry });
    expect(describeResponse(listOf(schema), { registry })).toEqual(expected);
    expect(describeResponse(listOf(schema))).toEqual(expected);
  });
});

test('a schema from schemaFor copies the product of a function, and still filters the object around it', () => {
  const Note = objectOf({ text: pipe(String, (text) => text.trim()) });
  expect(send(new Registry().schemaFor(Note), { text: 'a', hash: 'x' })).toStrictEqual({ text: 'a' });
  expect(() => send(responseSchemaFor(Note), { text: 'a' })).toThrow('at text: the function in');
});
