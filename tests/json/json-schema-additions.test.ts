// How each side describes the options of `model` and `objectOf`, and the tokens that hide an entry.
import * as lib from 'factory-registry';
import { z } from 'zod';
import { checkerOf } from '../support/json-schema';

const { field, listOf, model, nullable, objectOf, oneOf, optional, withDefault, writeOnly } = lib;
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

describe('computed', () => {
  const computed = { fullName: [String, ({ name }) => name], nickName: [optional(String), () => undefined] };
  const names = (name) => name.toLowerCase();

  test("is in the output under its own name, and in the response under its field's name", () => {
    const { input, output, response } = sidesOf(objectOf({ name: String }, { computed, names }));
    expect(input.properties).toEqual({ name: text });
    expect([output.properties, output.required]).toEqual([
      { name: text, fullName: text, nickName: text },
      ['name', 'fullName'],
    ]);
    expect([response.properties, response.required]).toEqual([
      { name: text, fullname: text, nickname: text },
      ['name', 'fullname'],
    ]);
  });

  test('is optional and readOnly in the input under exact', () => {
    const { input } = sidesOf(objectOf({ name: String }, { computed, names, exact: true }));
    expect(input).toMatchObject({ required: ['name'], additionalProperties: false });
    expect(input.properties).toEqual({
      name: text,
      fullname: { ...text, readOnly: true },
      nickname: { type: ['string', 'null'], readOnly: true },
    });
  });

  test('keeps readOnly apart from a reference', () => {
    class Address extends model({ city: String }) {}
    const token = objectOf(
      {},
      { exact: true, computed: { home: [Address, () => new Address({ city: '' })] } },
    );
    expect(sidesOf(token).input.properties.home).toEqual({
      allOf: [{ $ref: '#/$defs/Address' }],
      readOnly: true,
    });
  });
});

describe('partial', () => {
  const entries = {
    name: String,
    bio: optional(String),
    age: withDefault(Number, () => 0),
    role: z.string().default('guest'),
  };
  const Patch = objectOf(entries, { partial: true });
  const orNull = ({ type }) => ({ type: [type, 'null'] });

  test('requires nothing on any side', () => {
    for (const schema of Object.values(sidesOf(Patch))) expect(schema).not.toHaveProperty('required');
  });

  test('allows null where the entry does, and gives no default', () => {
    const { input, response } = sidesOf(Patch);
    expect(input.properties).toEqual({ name: text, bio: orNull(text), age: orNull(number), role: text });
    expect(response.properties).toEqual({ name: text, bio: orNull(text), age: number, role: text });
  });

  test('leaves the entries of a nested object required, and agrees with the build', () => {
    const token = objectOf(
      {
        city: field(['to', 'city'], String, { aliases: ['town'] }),
        size: objectOf({ w: Number }),
        rest: field([], objectOf({ note: String })),
      },
      { partial: true, exact: true },
    );
    const check = checkerOf(sidesOf(token).input);
    const inputs = [
      {},
      { to: {} },
      { town: 'Mainz' },
      { note: '' },
      { to: { city: null } },
      { size: {} },
      { x: 1 },
    ];
    expect(inputs.map((input) => check(input))).toEqual([true, true, true, true, false, false, false]);
    expect(inputs.map((input) => lib.tryBuild(token, input).ok)).toEqual(inputs.map((input) => check(input)));
  });
});

describe('writeOnly', () => {
  const secret = { ...text, writeOnly: true };
  const secretOrNull = { type: ['string', 'null'], writeOnly: true };

  test.each([
    ['alone', writeOnly(String), secret, ['pin']],
    ['inside a field', field('pin', writeOnly(String)), secret, ['pin']],
    ['outside a field', writeOnly(field('pin', String)), secret, ['pin']],
    ['inside an optional', optional(writeOnly(String)), secretOrNull, undefined],
    ['outside a default', writeOnly(withDefault(String, () => '')), secretOrNull, undefined],
    ['around several fields', writeOnly(field([], objectOf({ pin: String }))), secret, ['pin']],
    [
      'inside an optional with no plain type',
      optional(writeOnly(z.enum(['a']))),
      { anyOf: [{ ...text, enum: ['a'] }, { type: 'null' }], writeOnly: true },
      undefined,
    ],
  ])('%s is marked in the input, and is on no other side', (_name, pin, expected, required) => {
    const { input, output, response } = sidesOf(objectOf({ pin }));
    expect([input.properties, input.required]).toEqual([{ pin: expected }, required]);
    expect([output.properties, response.properties]).toEqual([{}, {}]);
  });

  test('is optional in a patch', () => {
    const { input } = sidesOf(objectOf({ pin: writeOnly(String) }, { partial: true }));
    expect([input.properties, input.required]).toEqual([{ pin: secret }, undefined]);
  });

  test("does not mark a model's own definition", () => {
    class Card extends model({ number: String }) {}
    const { input } = sidesOf(objectOf({ card: writeOnly(Card) }));
    expect(input.properties.card).toEqual({ allOf: [{ $ref: '#/$defs/Card' }], writeOnly: true });
    expect(input.$defs.Card).not.toHaveProperty('writeOnly');
  });
});

describe('fromParts', () => {
  class User extends model(
    { id: field('user_id', Number), bio: optional(String), pin: writeOnly(String), db: lib.service('db') },
    { computed: { label: [String, ({ id }) => `#${id}`] } },
  ) {}
  const parts = { id: number, bio: text, pin: { ...text, writeOnly: true } };

  test("takes the parts under the entries' own names, without services and computed values", () => {
    const { input } = sidesOf(lib.fromParts(User));
    expect([input.properties, input.required]).toEqual([parts, ['id', 'pin']]);
  });

  test('requires no part of a copy', () => {
    const { input } = sidesOf(lib.fromParts(User, new User({ id: 1 })));
    expect([input.properties, input.required]).toEqual([parts, undefined]);
  });

  test('has the output of its model', () => {
    expect(sidesOf(listOf(lib.fromParts(User))).output).toEqual(sidesOf(listOf(User)).output);
  });
});
