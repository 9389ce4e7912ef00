import { codec, field, objectOf, Registry, responseSchemaFor } from 'factory-registry';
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
