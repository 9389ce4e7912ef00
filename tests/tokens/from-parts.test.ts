import * as lib from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, registrationError } from '../support/errors';

const { field, fromParts, listOf, model, objectOf, optional, Registry, service, withDefault, writeOnly } =
  lib;

function scopeOf(tenant) {
  const registry = new Registry();
  registry.container.register('tenant', { useValue: tenant });
  return registry;
}
const [north, south] = [scopeOf('north'), scopeOf('south')];

const entries = {
  name: field(
    'user_name',
    z.string().transform((name) => `${name}!`),
  ),
  born: Date,
  bio: optional(String),
  role: withDefault(String, () => 'user'),
  password: writeOnly(String),
  tenant: service('tenant'),
  late: lib.lazy(() => service('tenant')),
};
const options = {
  check: ({ name }) => void (name || fail(new lib.InputError('the name is empty', { at: 'name' }))),
  computed: { handle: [String, ({ name, tenant }) => `${name}@${tenant}`] },
  exact: true,
};
class User extends model(entries, options) {}
const parts = { name: 'ada', born: new Date(0), bio: 'hi', role: 'admin', password: 'hunter2' };

describe.each([
  ['a model', User],
  ['an objectOf', objectOf(entries, options)],
])('fromParts of %s', (_name, token) => {
  const ada = Object.freeze(north.build(fromParts(token), parts));

  test("takes the values as they are, under the entries' own names", async () => {
    const user = await outcomeOf(fromParts(token), parts, north);
    expect({ ...user }).toEqual({
      name: 'ada',
      born: parts.born,
      bio: 'hi',
      role: 'admin',
      handle: 'ada@north',
    });
    expect([user.born === parts.born, user.password, user instanceof User]).toEqual([
      true,
      'hunter2',
      token === User,
    ]);
    expect(north.build(fromParts(token), { name: 'ada' }).role).toBeUndefined();
  });

  test('takes no service, computed value or other property from the input', () => {
    const forged = { tenant: 'x', late: 'x', handle: 'x', admin: true };
    for (const user of [
      south.build(fromParts(token), { ...parts, ...forged }),
      south.build(fromParts(token, ada), forged),
    ])
      expect([user.tenant, user.late, user.handle, user.admin]).toEqual([
        'south',
        'south',
        'ada@south',
        undefined,
      ]);
  });

  test('runs check, and refuses an input that is no object', async () => {
    for (const each of [fromParts(token), fromParts(token, ada)]) {
      expect(await outcomeOf(listOf(each), [{ name: '' }, null], north)).toEqual(invalidAt([0, 'name'], [1]));
    }
  });

  test('makes a changed copy that keeps the other parts, the write-only parts among them', async () => {
    const copy = await outcomeOf(fromParts(token, ada), { name: 'bob', bio: undefined }, north);
    expect([copy.name, copy.bio, copy.role, copy.password, copy.handle]).toEqual([
      'bob',
      undefined,
      'admin',
      'hunter2',
      'bob@north',
    ]);
    expect([ada.name, ada.bio, JSON.stringify(copy).includes('hunter2')]).toEqual(['ada', 'hi', false]);
  });

  test('applies a patch, with its write-only fields', () => {
    const patch = north.build(objectOf(entries, { partial: true }), { bio: null, password: 'new' });
    const copy = north.build(fromParts(token, ada), patch);
    expect([copy.name, copy.bio, copy.role, copy.password]).toEqual(['ada', undefined, 'admin', 'new']);
  });

  test('reports a getter that throws at its part', async () => {
    const input = {
      get name() {
        return fail(new Error('no'));
      },
    };
    for (const each of [fromParts(token), fromParts(token, ada)])
      expect(await outcomeOf(each, input, north)).toEqual({ places: [['FACTORY_FAILED', 'name']] });
  });

  test('is the same token each time, and shows its services to validate', () => {
    expect(fromParts(token)).toBe(fromParts(token));
    const registry = new Registry().register(lib.key('Copy'), fromParts(token));
    expect(buildError(() => registry.validate()).message).toContain('no service is registered as "tenant"');
  });
});

test('an async computed value is awaited', async () => {
  class Line extends model({ n: Number }, { computed: { twice: [Number, async ({ n }) => n * 2] } }) {}
  const line = await lib.buildAsync(fromParts(Line), { n: 1 });
  expect(await lib.buildAsync(fromParts(Line, line), { n: 4 })).toStrictEqual(new Line({ n: 4, twice: 8 }));
});

test('a copy has the class and the parts of its base, within a family too', () => {
  const registry = new Registry();
  @lib.discriminator('type', { registry })
  class Pet extends model({ name: String }) {}
  @lib.variant('cat', { registry })
  class Cat extends model(Pet, { lives: Number }) {
    readonly label = `${this.name} (${this.lives})`;
  }
  const cat = registry.build(Pet, { type: 'cat', name: 'Tom', lives: 9 });
  expect(registry.build(fromParts(Pet, cat), { name: 'Tim' })).toStrictEqual(
    new Cat({ name: 'Tim', lives: 9 }),
  );
  expect(registrationError(() => fromParts(Pet)).message).toContain(
    'it is a family. Give the class of one variant',
  );
});

test('a patch that is made from parts keeps absent and cleared keys apart', () => {
  const Patch = objectOf({ a: String, b: optional(String), c: String }, { partial: true });
  expect(lib.build(fromParts(Patch, { c: 'c' }), { b: undefined })).toStrictEqual({ b: undefined, c: 'c' });
});

test('parts may be named constructor or __proto__', () => {
  class Odd extends model({ constructor: optional(String), ['__proto__']: String }) {}
  const odd = lib.build(fromParts(Odd), JSON.parse('{"__proto__": "a"}'));
  expect(Object.entries(lib.build(fromParts(Odd, odd), {}))).toEqual([
    ['constructor', undefined],
    ['__proto__', 'a'],
  ]);
});

test.each([
  [() => fromParts(listOf(User)), 'it is neither a model nor an objectOf'],
  [() => fromParts(Date), 'it is neither a model nor an objectOf'],
  [() => fromParts(User, undefined), 'expected an instance of User to copy, got undefined'],
  [() => fromParts(User, parts), 'expected an instance of User to copy, got an object'],
  [() => fromParts(objectOf({}), null), 'expected an object to copy, got null'],
])('%s is refused', (make, message) => {
  expect(registrationError(make).message).toContain(message);
});

test('a service that is also marked write-only comes from the scope', () => {
  const scope = new lib.Registry();
  scope.container.registerInstance('key', 'secret');
  const product = scope.build(lib.fromParts(lib.objectOf({ key: lib.writeOnly(lib.service('key')) })), {});
  expect([product.key, Object.keys(product)]).toEqual(['secret', []]);
});

test('an absent field is reported as missing, as for the object itself', () => {
  const { error } = new lib.Registry().tryBuild(lib.objectOf({ a: lib.fromParts(lib.objectOf({})) }), {});
  expect(error.issues.map(({ path, message }) => [path, message])).toEqual([[['a'], 'the field is missing']]);
});

test('a mock that is registered for a service token is used, as in a build of the model', () => {
  const clock = lib.service('clock');
  class Job extends lib.model({ clock }) {}
  const scope = new lib.Registry().register(clock, () => 'mock');
  expect(scope.build(lib.fromParts(Job), { clock: 'input' }).clock).toBe('mock');
  expect(scope.build(lib.fromParts(Job, new Job({ clock: 'old' })), {}).clock).toBe('mock');
});

describe('undefined in a copy', () => {
  const copyWith = (name) => {
    const token = objectOf({ name });
    return north.tryBuild(fromParts(token, { name: 'ada' }), { name: undefined });
  };

  test.each([
    ['a scalar', String],
    ['a schema', z.string().min(1)],
    ['a renamed field', field('user_name', String)],
    ['a write-only entry', writeOnly(String)],
    ['a nullable entry', lib.nullable(String)],
    ['a list', listOf(optional(String))],
    ['a model', lib.lazy(() => User)],
  ])("of %s is the program's fault", (_name, token) => {
    expect(copyWith(token).error).toMatchObject({
      code: 'FACTORY_FAILED',
      path: ['name'],
      isInputError: false,
      message: expect.stringContaining('partial: true'),
    });
  });

  test.each([
    ['an optional entry', field('user_name', optional(String))],
    ['an optional schema', z.string().optional()],
    ['a transform', z.string().transform((text) => text || undefined)],
    ['a function', lib.pipe(String, (text) => text || undefined)],
  ])('clears %s', (_name, token) => {
    expect(copyWith(token)).toEqual({ ok: true, value: {} });
  });

  test('is refused when a model of optional fields is the patch', () => {
    class Changes extends model({ name: optional(String), born: optional(Date) }) {}
    const changes = north.build(Changes, { name: 'bob' });
    const ada = north.build(fromParts(User), parts);
    expect(buildError(() => north.build(fromParts(User, ada), changes)).path).toEqual(['born']);
  });
});
