// How each side describes the options of `model` and `objectOf`, and the tokens that hide an entry.
import * as lib from 'factory-registry';

const { field, listOf, model, nullable, objectOf, oneOf } = lib;
const [text, number] = [{ type: 'string' }, { type: 'number' }];

function sidesOf(token, { target = 'draft-2020-12', registry = new lib.Registry() } = {}) {
  const { input, output } = registry.schemaFor(token)['~standard'].jsonSchema;
  const response = lib.responseSchemaFor(token, { registry })['~standard'].jsonSchema.output;
  return { input: input({ target }), output: output({ target }), response: response({ target }) };
}

describe('meta', () => {
  const meta = { title: 'A user', description: 'Signs in', examples: [{ name: 'Ada' }], 'x-owner': 'team' };
  class User extends model({ name: String }, { meta: { id: 'Account', ...meta } }) {}

  test('is copied into every side, without its id', () => {
    for (const schema of Object.values(sidesOf(User))) {
      expect(schema).toMatchObject({ ...meta, properties: { name: text } });
      expect(schema).not.toHaveProperty('id');
    }
  });

  test('names the definition of a model or an objectOf by its id', () => {
    const sides = sidesOf(objectOf({ user: nullable(User), page: objectOf({}, { meta: { id: 'Page' } }) }));
    expect(Object.values(sides).map(({ $defs }) => Object.keys($defs).sort())).toEqual([
      ['Account', 'Page'],
      ['AccountOutput', 'PageOutput'],
      ['AccountResponse', 'PageResponse'],
    ]);
  });

  test('stays with a variant that gets a tag', () => {
    const { input, response } = sidesOf(oneOf('kind', { user: User }));
    expect([input.$defs.Account_kind_user, response.$defs.AccountResponse_kind_user]).toMatchObject([
      meta,
      meta,
    ]);
  });

  test('describes a family if its base has it, and no variant', () => {
    const registry = new lib.Registry();
    @lib.discriminator('kind', { registry })
    class Pet extends model({}, { meta: { id: 'Animal', description: 'Any pet' } }) {}
    @lib.variant('cat', { registry })
    class Cat extends Pet {}
    const { $defs } = sidesOf(listOf(Pet), { registry }).input;
    expect($defs.Animal).toEqual({
      type: 'object',
      anyOf: [{ $ref: '#/$defs/Cat' }],
      description: 'Any pet',
    });
    expect($defs[Cat.name]).not.toHaveProperty('description');
  });

  test('does not pass to an object that reads the same input', () => {
    const { input, response } = sidesOf(objectOf({ id: Number, user: field([], User) }, { exact: true }));
    for (const schema of [input, response]) {
      expect(schema.properties).toEqual({ id: number, name: text });
      expect(schema).not.toHaveProperty('title');
    }
  });

  test('has its first example as the example of OpenAPI 3.0', () => {
    const { input } = sidesOf(User, { target: 'openapi-3.0' });
    expect([input.example, input.examples]).toEqual([{ name: 'Ada' }, undefined]);
  });
});

test('a service with optional or all is on no side', () => {
  const token = objectOf({
    id: Number,
    cache: lib.service('cache', { optional: true }),
    plugins: lib.service('plugin', { all: true }),
  });
  for (const schema of Object.values(sidesOf(token))) expect(schema.properties).toEqual({ id: number });
});
