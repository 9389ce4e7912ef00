import {
  discriminator,
  field,
  inherited,
  InputError,
  key,
  lazy,
  listOf,
  model,
  nullable,
  optional,
  Registry,
  service,
  toPlain,
  variant,
  withDefault,
} from 'factory-registry';
import { inspect } from 'node:util';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, placesOf, registrationError, rejectionOf } from '../support/errors';

const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);

class Note extends model({ title: optional(String), words: Number }) {
  readonly pages = this.words / 100;
}

test('a model builds in any registry with no decorator, and its own fields can use the parts', async () => {
  expect(await outcomeOf(Note, { words: '250', other: 1 })).toStrictEqual(new Note({ words: 250 }));
  expect({ ...new Note({ words: 250 }) }).toStrictEqual({ title: undefined, words: 250, pages: 2.5 });
  expect(await outcomeOf(Note, { title: 7 })).toEqual(invalidAt(['title'], ['words']));
  expect(new Registry().use(Note).has(Note)).toBe(true);
});

test('a registration outranks it', () => {
  expect(new Registry().register(Note, () => 'mock').build(listOf(Note), [0])).toEqual(['mock']);
});

test.each([7, [], null])('%j is one issue for any model', async (input) => {
  for (const type of [Note, model({}), model({ tenant: service('tenant') }, { exact: true })])
    expect(await outcomeOf(type, input)).toEqual(invalidAt([]));
});

test('a field, an inherited field and the input itself are read where they say', async () => {
  class Row extends model({
    n: field(['data', 0], Number),
    unit: inherited('unit', String),
    note: field([], Note),
  }) {}
  const [row] = await outcomeOf(field('rows', listOf(Row)), { unit: 'mm', rows: [{ data: [1], words: 5 }] });
  expect(row).toStrictEqual(new Row({ n: 1, unit: 'mm', note: new Note({ words: 5 }) }));
});

test('it may contain itself', async () => {
  class Folder extends model({ folders: listOf(lazy(() => Folder)) }) {}
  expect(await outcomeOf(Folder, { folders: [{ folders: [{}] }] })).toEqual(
    invalidAt(['folders', 0, 'folders', 0, 'folders']),
  );
});

test('an entry named __proto__ or toString is a property like any other', async () => {
  const Odd = model({ ['__proto__']: Number, toString: optional(Number) });
  const odd = await outcomeOf(Odd, JSON.parse('{ "__proto__": 1 }'));
  expect([odd instanceof Odd, Object.entries(odd)]).toEqual([
    true,
    [
      ['__proto__', 1],
      ['toString', undefined],
    ],
  ]);
});

describe('a service', () => {
  const entries = { n: Number, tenant: service('tenant') };
  const scope = new Registry();
  scope.container.registerInstance('tenant', { name: 'north', call() {} });

  test("is the scope's whatever the body says, and shows nowhere", async () => {
    class Line extends model(entries) {}
    const line = await outcomeOf(Line, { n: 1, tenant: 'forged' }, scope);
    expect(line.tenant.name).toBe('north');
    expect([JSON.stringify(line), inspect(line)]).toEqual(['{"n":1}', 'Line { n: 1 }']);
    expect([line, { ...line }, structuredClone(line)]).toEqual(Array(3).fill({ n: 1 }));
  });

  test('is an unknown field for an exact model', async () => {
    expect(await outcomeOf(model(entries, { exact: true }), { n: 1, tenant: 'x' }, scope)).toEqual(
      invalidAt(['tenant']),
    );
  });

  test('is seen by validate and describe', () => {
    const registry = new Registry().register(key('All'), listOf(model({ ...entries, size: key('Size') })));
    expect(placesOf(buildError(() => registry.validate()))).toEqual([
      ['MISSING_FACTORY'],
      ['INJECTION_FAILED'],
    ]);
    expect(registry.describe().tokens[1].uses.map(({ as }) => as)).toEqual(['n', 'tenant', 'size']);
  });
});

describe('a model on top of another', () => {
  class Article extends model(Note, { title: String, firstName: optional(String) }) {}

  test('may make an optional entry required, and the parent still builds', async () => {
    expect(await outcomeOf(Article, { words: 1 })).toEqual(invalidAt(['title']));
    expect(await outcomeOf(Note, { words: 1 })).toBeInstanceOf(Note);
    expect(await outcomeOf(Article, { words: 100, title: 'a' })).toEqual({
      title: 'a',
      words: 100,
      pages: 1,
    });
  });

  test('inherits the options, and may override them', async () => {
    const Strict = model(Article, {}, { names: snakeCase, exact: true });
    const input = { title: '', words: 0, first_name: 'Ada', lastName: 'L' };
    expect(await outcomeOf(model(Strict, { lastName: String }), input)).toEqual(
      invalidAt(['last_name'], ['lastName']),
    );
    expect(await outcomeOf(model(Strict, {}, { exact: false }), input)).toMatchObject({ firstName: 'Ada' });
  });

  test('may be on top of a plain class, whose constructor is given nothing', async () => {
    class Entity {
      static table = 'entities';
      given;
      constructor(...given) {
        this.given = given;
      }
    }
    const User = model(Entity, { name: String });
    expect([User.table, await outcomeOf(User, { name: 'a' })]).toEqual([
      'entities',
      { given: [], name: 'a' },
    ]);
  });
});

describe('check', () => {
  const Stay = model(
    { from: Date, to: Date },
    { check: ({ from, to }) => void (to < from && fail(new InputError('is before from', { at: 'to' }))) },
  );

  test('refuses at the place that it names, and runs only on sound parts', async () => {
    expect(await outcomeOf(Stay, { from: '2024-05-02', to: '2024-05-01' })).toEqual(invalidAt(['to']));
    expect(await outcomeOf(Stay, { from: 'x', to: '2024-05-01' })).toEqual(invalidAt(['from']));
  });

  test("runs after the parent's, and before the constructor", async () => {
    const calls = [];
    const Parent = model({}, { check: async () => void calls.push(await 'parent') });
    class Child extends model(Parent, {}, { check: () => void calls.push('child') }) {
      made = calls.push('constructor');
    }
    await new Registry().buildAsync(Child, {});
    expect(calls).toEqual(['parent', 'child', 'constructor']);
  });

  test('may ask a service of the scope', async () => {
    const check = async ({ mail, taken }) =>
      void ((await taken).includes(mail) && fail(new InputError('is taken', { at: 'mail' })));
    const SignUp = model({ mail: String, taken: service('taken') }, { check });
    const registry = new Registry();
    const [north, south] = [['a@b'], []].map((taken) => {
      const scope = registry.createScope();
      scope.container.registerInstance('taken', taken);
      return scope;
    });
    expect(placesOf(await rejectionOf(north.buildAsync(SignUp, { mail: 'a@b' })))).toEqual([
      ['INVALID_INPUT', 'mail'],
    ]);
    expect(await south.buildAsync(SignUp, { mail: 'a@b' })).toEqual({ mail: 'a@b' });
    expect(buildError(() => south.build(SignUp, { mail: '' })).code).toBe('ASYNC_FACTORY');
  });

  const [atA, atB] = ['a', 'b'].map((at) => new InputError('is bad', { at }));
  test.each([
    ['its InputError', atA, invalidAt(['a'])],
    ['an array of them', [atA, undefined, atB], invalidAt(['a'], ['b'])],
    ['an AggregateError of them', new AggregateError([atA, atB]), invalidAt(['a'], ['b'])],
    ['another error', new RangeError('bad'), { places: [['FACTORY_FAILED']] }],
  ])('that returns %s has the effect of throwing it', async (_name, returned, outcome) => {
    expect(await outcomeOf(model({}, { check: () => returned }), {})).toEqual(outcome);
    const late = model({}, { check: async () => returned });
    expect(placesOf(await rejectionOf(new Registry().buildAsync(late, {})))).toEqual(outcome.places);
  });

  test('that returns any other value lets the input pass', async () => {
    for (const value of [true, 1, [], new Set()])
      expect(await outcomeOf(model({}, { check: () => value }), {})).toEqual({});
  });

  test('that returns false does not let the input pass', async () => {
    expect(await outcomeOf(model({}, { check: () => false }), {})).toEqual({ places: [['FACTORY_FAILED']] });
  });
});

describe('@variant', () => {
  const registry = new Registry();
  @discriminator('eventType', { registry })
  class Event extends model({ eventType: String, createdAt: Date }, { names: snakeCase, exact: true }) {}
  @variant(['push', 1], { registry })
  class Push extends model(Event, { size: Number }) {}
  const push = { eventType: 'push', created_at: '2024-02-29', size: 1 };

  test('adds a model to its family, whose tag names leaves alone', async () => {
    expect(await outcomeOf(Event, push, registry)).toBeInstanceOf(Push);
    expect(registry.typeFor(Event, 1)).toBe(Push);
  });

  test('is taken by use, and a family that a registry lacks does not build its base', () => {
    expect(new Registry().use(Event, Push).build(Event, push)).toBeInstanceOf(Push);
    expect(buildError(() => new Registry().build(Event, push))).toMatchObject({
      code: 'MISSING_FACTORY',
      message: expect.stringContaining('use()'),
    });
  });

  test('gives way to a registration, before it or after it, and keeps its tag', () => {
    const mock = () => 'mock';
    for (const own of [
      new Registry().use(Event, Push).register(Push, mock),
      new Registry().register(Push, mock).use(Event, Push),
    ])
      expect(own.build(Event, push)).toBe('mock');
  });

  test('takes a tag from another class only with replace', () => {
    const scope = new Registry().use(Event, Push);
    class Force extends Push {}
    expect(registrationError(() => variant('push', { registry: scope })(Force)).code).toBe('DUPLICATE_TAG');
    variant('push', { registry: scope, replace: true })(Force);
    expect(scope.build(Event, push)).toBeInstanceOf(Force);
  });
});

test.each([
  [() => model({ note: optional(field('n', String)) }), "write field('n', optional(…))"],
  [() => model({ note: nullable(optional(field(['a', 0], String))) }), "write field(['a', 0], nullable(…))"],
  [
    () => model({ note: withDefault(inherited('n', String), () => '') }),
    "write inherited('n', withDefault(…))",
  ],
  [() => model({ db: optional(service('db')) }), 'with no optional()'],
  [() => model({ author: undefined }), 'circular import'],
  [() => model(undefined, {}), 'circular import'],
  [() => model([String]), 'an object of entries'],
  [() => model({}, { strict: true }), 'no option "strict"'],
  [() => model({ a: String }, { names: () => undefined }), 'names must give a string'],
  [() => variant('a')(class Plain {}), 'does not extend model()'],
  [() => variant(undefined)(Note), 'a tag or several'],
])('mistake %# is refused when the model is made', (make, advice) => {
  expect(registrationError(make).message).toContain(advice);
});

test('use lets validate see a model that nothing registered leads to', () => {
  class Lone extends model({ db: service('no such database') }) {}
  const own = new Registry();
  own.validate();
  expect(buildError(() => own.use(Lone, Lone).use(Lone).validate()).message).toContain('no such database');
});

test("a user's constructor anywhere in the chain gets one object of parts, however it is written", () => {
  const seen = [];
  const Base = model({ id: Number });
  class Written extends Base {
    constructor(...given) {
      super(...given);
      seen.push(given);
    }
  }
  const Trapped = new Proxy(class extends Base {}, {
    construct: (target, given, type) => (seen.push(given), Reflect.construct(target, given, type)),
  });
  for (const type of [Written, class extends model(Written, {}) {}, Trapped])
    expect(new Registry().build(type, { id: 1 }).id).toBe(1);
  expect(seen).toStrictEqual([[{ id: 1 }], [{ id: 1 }], [{ id: 1 }]]);
});

describe('a model as the source of another token', () => {
  class User extends model({ name: String }) {}
  class Admin extends model(User, { build: Number }) {}
  const input = { name: 'Ada', build: 7 };

  test('overrides its parent at any depth, in strict mode, and is serialized', () => {
    const registry = new Registry({ strict: true }).register(User, Admin);
    registry.validate();
    const users = registry.build(listOf(User), [input]);
    expect(users).toStrictEqual([new Admin(input)]);
    expect(toPlain(listOf(User), users, { registry })).toEqual([input]);
    expect(registry.tryBuild(User, { name: 'Ada' }).error.path).toEqual(['build']);
  });

  test('is refused as its own source', () => {
    expect(() => new Registry().register(User, User)).toThrow(/needs no registration.*@variant/);
  });
});
