import * as lib from 'factory-registry';
import {
  build,
  buildAsync,
  buildEach,
  builder,
  key,
  listOf,
  pipe,
  Registry,
  registry,
  service,
  tryBuild,
} from 'factory-registry';
import { inject, injectable, singleton, autoInjectable } from 'tsyringe';
import { z } from 'zod';
import { collect } from '../support/async';
import { buildError, rejectionOf } from '../support/errors';

const Token = key('Token');
const strict = () => new Registry({ strict: true });

describe('configure', () => {
  const codeOf = (each, input) => each.tryBuild(listOf(listOf(Number)), input).error?.code;

  test('changes a registry and the scopes made afterwards, and only what it is given', () => {
    const own = new Registry({ maxItems: 1 });
    const before = own.createScope();
    const after = own.configure({ maxDepth: 2 }).createScope();
    expect([before, own, after].map((each) => codeOf(each, [[1]]))).toEqual([
      undefined,
      'TOO_DEEP',
      'TOO_DEEP',
    ]);
    expect(codeOf(after, [[], []])).toBe('TOO_LARGE');
  });

  test('changes the central registry, as its errors advise', () => {
    const { error } = registry.configure({ maxItems: 1 }).tryBuild(listOf(Number), [1, 2]);
    expect(error.message).toContain('raise maxItems with configure()');
    expect(registry.configure({ maxItems: 2 }).build(listOf(Number), [1, 2])).toEqual([1, 2]);
  });

  test('refuses a bad setting, and changes nothing', () => {
    const own = new Registry();
    expect(() => own.configure({ maxDepth: 1, maxItems: 0 })).toThrow(RangeError);
    expect(() => own.configure({ maxDepth: 1, strict: 'false' })).toThrow(/strict must be true or false/);
    expect(codeOf(own, [[1]])).toBeUndefined();
  });
});

describe('a service class', () => {
  class Forgotten {}
  class Holder {
    constructor(readonly held) {}
    build() {
      return this.held;
    }
  }
  const ways = [
    ['a factory', (own, type) => own.register(Token, Holder, { inject: [type] })],
    ['service()', (own, type) => own.register(Token, service(type))],
  ];

  test.each(ways)('that nobody declared is refused to %s, by validate and by a build', (_name, use) => {
    const own = use(strict(), Forgotten);
    for (const action of [() => own.validate(), () => own.createScope().build(Token, 0)]) {
      expect(buildError(action)).toMatchObject({
        code: 'INJECTION_FAILED',
        message: expect.stringContaining('Forgotten is neither registered nor injectable'),
      });
    }
    expect(use(new Registry(), Forgotten).build(Token, 0)).toBeInstanceOf(Forgotten);
  });

  test.each(ways)(
    'that is injectable or registered is given to %s, even with no constructor',
    (_name, use) => {
      @injectable()
      class Plain {}
      @singleton()
      class One {}
      for (const type of [Plain, One, Forgotten, Registry]) {
        const own = use(strict(), type);
        own.container.register(Forgotten, Forgotten);
        own.validate();
        expect(own.build(Token, 0)).toBeInstanceOf(type);
      }
      expect(Map.prototype.set.name).toBe('set');
    },
  );
});

describe('a product', () => {
  class Money {}

  test.each([
    [Money, {}, 'an instance of Money'],
    [Number, '7', 'a number'],
    [String, Object('boxed'), 'a string'],
    [Date, '2024-02-29', 'an instance of Date'],
  ])('for %p may not be %p', async (type, product, wanted) => {
    for (const source of [async () => product, key('source', () => product)]) {
      const error = await rejectionOf(strict().register(type, source).buildAsync(type, 0));
      expect(error).toMatchObject({
        code: 'FACTORY_FAILED',
        message: expect.stringContaining(`needs ${wanted}`),
      });
      expect(await new Registry().register(type, source).buildAsync(type, 0)).toBe(product);
    }
  });

  test.each([
    [Money, new (class extends Money {})()],
    [Number, 0],
    [Boolean, false],
    [Object, Object.create(null)],
    [Token, 7],
  ])('for %p may be %p', (type, product) => {
    expect(
      strict()
        .register(type, () => product)
        .build(type, 0),
    ).toBe(product);
  });
});

describe('a field that a builder copies', () => {
  const copying = builder((parts) => parts)
    .field('title')
    .field('year', Number);
  const schema = z.object({ title: z.string() });

  test.each([[copying], [listOf(copying)], [pipe(copying, schema)]])('is named by validate', (source) => {
    new Registry().register(Token, source).validate();
    expect(buildError(() => strict().register(Token, source).validate()).issues).toEqual([
      expect.objectContaining({ message: expect.stringMatching(/the part "title" of .* no check/) }),
    ]);
  });

  test.each([
    [copying.from(schema), {}],
    [copying, { schema }],
    [pipe(schema, copying), {}],
    [
      builder((parts) => parts)
        .from(schema)
        .part('inner', copying),
      {},
    ],
  ])('is fine behind a schema', (source, options) => {
    expect(() => strict().register(Token, source, options).validate()).not.toThrow();
  });
});

describe('a build on the central registry', () => {
  const scopeWith = (factory) => registry.createScope().configure({ strict: true }).register(Token, factory);
  const refused = { code: 'FACTORY_FAILED', message: expect.stringContaining('context.build()') };

  test.each([
    () => build(Number, 1),
    () => tryBuild(Number, 1),
    () => buildAsync(Number, 1),
    () => buildEach(Number, []),
    () => builder(() => 1).build(),
  ])("is refused inside a scope's factory, and works again after it", (factory) => {
    expect(buildError(() => scopeWith(factory).build(Token, 0))).toMatchObject(refused);
    expect(build(Number, 1)).toBe(1);
  });

  test('is refused in a factory that starts after another has waited, and in a stream', async () => {
    const scope = scopeWith(() => build(Number, 1));
    expect(
      await rejectionOf(
        scope.buildAsync(
          pipe(async () => 0, Token),
          0,
        ),
      ),
    ).toMatchObject(refused);
    expect(await rejectionOf(collect(scope.buildEach(Token, [0])))).toMatchObject(refused);
  });

  test("is fine in a service's constructor, without strict mode, and in the central registry itself", () => {
    @injectable()
    class Settings {
      port = build(Number, '80');
    }
    const Nested = key('Nested', () => build(Number, 1));
    expect(scopeWith(service(Settings)).build(Token, 0).port).toBe(80);
    expect(registry.createScope().build(Nested, 0)).toBe(1);
    expect(registry.configure({ strict: true }).build(Nested, 0)).toBe(1);
    registry.configure({ strict: false });
  });
});

test.each([
  ['service', (root, Pool) => root.container.registerSingleton(Pool) && root.register(Token, service(Pool))],
  ['factory', (root, Pool) => root.register(Token, Pool, { lifetime: 'singleton' })],
])('a singleton %s that needs what only a scope has is told why', (_name, register) => {
  class Pool {
    constructor(_tenant) {}
    build() {}
  }
  inject('tenant')(Pool, undefined, 0);
  const scope = register(new Registry(), Pool).createScope();
  scope.container.registerInstance('tenant', 'north');
  for (const action of [() => scope.validate(), () => scope.build(Token, 0)])
    expect(buildError(action).message).toContain('a singleton is made by the container that registered it');
});

describe('only the product that a name or a wrapper supplies need not be an instance', () => {
  class User {}
  const Person = lib.objectOf({ name: String });
  const Remote = lib.named(User, 'remote');
  const codeOf = (strict, input) => strict.tryBuild(User, input).error?.code;
  const strictWith = (source) =>
    new Registry({ strict: true }).register(User, source).register(Remote, () => ({}));

  test.each([
    ['a wrapped entry', Person],
    ['a named entry', lib.objectOf({ name: Remote })],
    ['a step after a name', lib.pipe(Remote, (product) => ({ ...product }))],
  ])('%s leaves the check on', (_name, source) => {
    const strict = strictWith(source).wrap(String, (inner) => lib.pipe(inner, (text) => text.trim()));
    expect(codeOf(strict, { name: 'a' })).toBe('FACTORY_FAILED');
  });

  test('a listed variant and a fallback are checked, although a name stands beside them', () => {
    const strict = strictWith(lib.oneOf('type', { listed: Person, remote: Remote }, { fallback: Person }));
    expect(['listed', 'other', 'remote'].map((type) => codeOf(strict, { type, name: 'a' }))).toEqual([
      'FACTORY_FAILED',
      'FACTORY_FAILED',
      undefined,
    ]);
  });

  test('the exemption follows each product through concurrent steps', async () => {
    const strict = strictWith(lib.pipe(Remote, async (product) => product));
    expect(await strict.buildAsync(lib.listOf(User), [1, 2, 3])).toEqual([{}, {}, {}]);
  });

  test("a request's scope that registers a factory looks at no variant but the one that it builds", () => {
    const strict = new Registry({ strict: true }).register(User, lib.subtypeOf(User, 'type'));
    const unused = jest.fn(() => Person);
    // A lazy token that gives no token is asked again by each query.
    strict
      .register(Remote, () => ({}))
      .register(
        lib.named(User, 'unused'),
        lib.lazy(() => void unused()),
      );
    const token = lib.objectOf({ user: lib.pipe(User, (user) => user) });
    const request = () =>
      strict
        .createScope()
        .register(lib.key('Own'), () => 1)
        .build(token, { user: { type: 'remote' } });
    request();
    unused.mockClear();
    expect([request(), unused.mock.calls]).toEqual([{ user: {} }, []]);
  });
});

test('a service with @autoInjectable() is accepted, and gets the services of its scope', () => {
  @autoInjectable()
  class Greeter {
    constructor(@inject('name') readonly name?: string) {}
  }
  const strict = new Registry({ strict: true }).register(lib.key('Greeter'), lib.service(Greeter));
  strict.container.registerInstance('name', 'Ada');
  strict.validate();
  expect(strict.build(lib.service(Greeter), 0).name).toBe('Ada');
  expect(strict.build(lib.service(Greeter, { optional: true }), 0)).toBeInstanceOf(Greeter);
});
