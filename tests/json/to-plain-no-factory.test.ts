// Serializing writes no service, and runs no factory.
import Ajv from 'ajv';
import {
  field,
  model,
  objectOf,
  oneOf,
  optional,
  pipe,
  Registry,
  responseSchemaFor,
  service,
  toPlain,
} from 'factory-registry';

describe('a oneOf of services', () => {
  const gateways = oneOf('method', { card: service('card'), bank: service('bank') });
  const registry = new Registry();
  registry.container.registerInstance('card', { apiKey: 'secret' });
  registry.container.registerInstance('bank', { method: 'bank', apiKey: 'secret' });

  test.each([
    [
      'after the tag',
      { method: String, gateway: field([], gateways) },
      { method: 'card' },
      { method: 'card' },
    ],
    [
      'before the tag',
      { gateway: field([], gateways), method: String },
      { method: 'card' },
      { method: 'card' },
    ],
    [
      'with no entry for the tag',
      { id: Number, gateway: field([], gateways) },
      { id: 1, method: 'card' },
      { id: 1 },
    ],
    ['in a field', { pay: gateways }, { pay: { method: 'card' } }, {}],
    [
      'but for a tag that the service holds',
      { gateway: field([], gateways) },
      { method: 'bank' },
      { method: 'bank' },
    ],
  ])('is left out %s', (_name, entries, input, data) => {
    for (const token of [objectOf(entries), class Payment extends model(entries) {}]) {
      expect(toPlain(token, registry.build(token, input), { registry })).toStrictEqual(data);
      const schema = responseSchemaFor(token, { registry })['~standard'].jsonSchema.output({
        target: 'draft-07',
      });
      const check = new Ajv({ strict: false }).compile(schema);
      expect([check(data), check.errors]).toEqual([true, null]);
    }
  });
});

describe('an entry that shares its field', () => {
  class User {}
  const findUser = jest.fn(() => new User());
  const registry = new Registry().register(User, findUser);

  test.each([
    ['a class', User],
    ['an optional class', optional(User)],
    ['a pipe', pipe(String, User)],
    ['a schema from schemaFor', pipe(registry.schemaFor(User, { sync: true }), (user) => user)],
  ])('is skipped without running its factory: %s', (_name, token) => {
    const Post = objectOf({ userId: field('user', Number), user: field('user', token) });
    expect(toPlain(Post, { userId: 7, user: new User() }, { registry })).toStrictEqual({ user: 7 });
    expect(findUser).not.toHaveBeenCalled();
  });
});
