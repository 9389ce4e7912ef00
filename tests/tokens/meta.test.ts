// tests/json/json-schema-additions.test.ts has what `meta` does to a JSON Schema.
import { model, objectOf, Registry, RegistrationError } from 'factory-registry';
import { thrownBy } from '../support/errors';

const cyclic = {};
cyclic.self = cyclic;

test.each([
  ['a text', 'A user', 'expected an object of JSON Schema keywords as meta'],
  ['an empty id', { id: '' }, 'meta.id must be a name such as "User"'],
  ['an id that is a number', { id: 1 }, 'meta.id must be a name such as "User"'],
  ['a cycle', cyclic, 'meta must be JSON data'],
  ['a bigint', { examples: [1n] }, 'meta must be JSON data'],
])('refuses %s when the token is made', (_, meta, message) => {
  for (const make of [model, objectOf]) {
    const error = thrownBy(() => make({}, { meta }));
    expect(error).toBeInstanceOf(RegistrationError);
    expect(error.message).toContain(message);
  }
});

test('a later change to the object changes no JSON Schema', () => {
  const meta = { examples: [{}] };
  const token = objectOf({}, { meta });
  meta.examples.push({ late: true });
  expect(new Registry().jsonSchemaFor(token).examples).toEqual([{}]);
});
