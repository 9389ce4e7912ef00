import { codec, field, listOf, model, objectOf, Registry, responseSchemaFor } from 'factory-registry';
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
    expect(() => write(Stay, edited)).toThrow('expected an instance of Stay');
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
    expect(() => write(Stay, { ...write(Stay, stay) })).toThrow('expected an instance of Stay');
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
