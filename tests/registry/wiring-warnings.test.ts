import * as lib from 'factory-registry';
import { delay, inject, injectable, Lifecycle, scoped, singleton } from 'tsyringe';
import { z } from 'zod';

const { factory, key, Registry, service } = lib;

let [registry, warn] = [];
beforeEach(() => {
  registry = new Registry({ strict: true });
  warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
});
afterEach(() => warn.mockRestore());

/** What validating twice, and in a scope, prints. Without strict mode, nothing may be printed. */
function warnings() {
  registry.createScope().configure({ strict: false }).validate();
  expect(warn).not.toHaveBeenCalled();
  for (const each of [registry, registry, registry.createScope()]) each.validate();
  return warn.mock.calls.map(([message]) => message);
}

describe('a singleton that depends on a scoped service', () => {
  @scoped(Lifecycle.ContainerScoped)
  class Session {}
  @injectable()
  class Helper {
    constructor(@inject(delay(() => Session)) readonly session) {}
  }
  @singleton()
  class Cache {
    constructor(readonly helper: Helper) {}
  }
  class Factory {
    constructor(readonly service) {}
    build() {}
  }
  const kept = (name) => [
    expect.stringMatching(`${name} is a singleton that depends on Session.*Change either lifetime`),
  ];

  test('is reported for a factory, however many tokens it has', () => {
    for (const name of ['A', 'B'])
      registry.register(key(name), Factory, { inject: [Session], lifetime: 'singleton' });
    expect(warnings()).toEqual(kept('Factory'));
  });

  test('is reported for a service, through a transient service and after it was created', () => {
    registry
      .register(key('A'), Factory, { inject: [Cache], lifetime: 'singleton' })
      .register(key('B'), service(Cache));
    registry.build(service(Cache), 0);
    expect(warnings()).toEqual(kept('Cache'));
  });

  test('is reported for a service that has a string token, through an alias', () => {
    registry.container.register('session', { useToken: Session });
    @injectable()
    class Mailer {
      constructor(@inject('session') readonly session) {}
    }
    registry.container.register('mailer', { useClass: Mailer }, { lifecycle: Lifecycle.Singleton });
    registry.register(key('A'), service('mailer'));
    expect(warnings()).toEqual(kept('"mailer"'));
  });

  test('is not reported for a scoped or transient factory', () => {
    registry.register(key('A'), Factory, { inject: [Session] });
    registry.register(key('B'), Factory, { inject: [Helper], lifetime: 'transient' });
    expect(warnings()).toEqual([]);
  });
});

test.each([
  [singleton(), {}, [/Factory is a factory class.*@singleton\(\).*lifetime: 'singleton'/]],
  [scoped(Lifecycle.ContainerScoped), { lifetime: 'singleton' }, [/@scoped\(\).*lifetime: 'scoped'/]],
  [singleton(), { lifetime: 'singleton' }, []],
  [injectable(), {}, []],
])(
  "tsyringe's lifetime on a factory class is reported, unless the option agrees (%#)",
  (decorator, options, expected) => {
    @factory(key('A'), { registry, ...options })
    @decorator
    class Factory {
      build() {}
    }
    expect(warnings()).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
  },
);

test('a tagged class that only implements its base is reported', () => {
  @lib.discriminator('type', { registry })
  abstract class Shape {}
  @lib.builtFrom([], { registry, tag: 'square' })
  class Square extends Shape {}
  @lib.builtFrom([], { registry, tag: 'circle' })
  class Circle implements Shape {}
  @lib.variant('dot', { registry })
  class Dot extends lib.model({}) implements Shape {}
  expect(warnings()).toEqual(
    ['Circle', 'Dot'].map((name) =>
      expect.stringMatching(`${name} has a tag, but belongs to no family.*extends.*named`),
    ),
  );
});

test('a family() with no named factory is reported', () => {
  registry.register(key('Sinks'), lib.listOf(lib.family('Sink', 'type')));
  expect(warnings()).toEqual([expect.stringContaining('Sink is a family with no variant')]);
});

describe('a registration that may be a mistake gets one warning:', () => {
  const { family, named } = lib;
  const [make, dispose, schema] = [() => ({}), () => undefined, z.object({})];

  test("a factory in a family's place, but not a scope's mock", () => {
    const Sink = family('Sink', 'type');
    registry.register(named(Sink, 'file'), make).createScope().register(Sink, make).validate();
    registry.register(Sink, make);
    expect(warnings()).toEqual([expect.stringMatching(/Sink is a family, and .* named\(Sink, tag\)/)]);
  });

  test('lifetime on a function', () => {
    registry.register(key('Db'), make, { lifetime: 'singleton' });
    expect(warnings()).toEqual([expect.stringMatching(/Db has the option lifetime.* provide/)]);
  });

  test.each([[{ priority: 1 }], [{ replace: true }]])(
    'an override with %p that drops an option',
    (override) => {
      const [Lost, Kept, Mocked] = ['Lost', 'Kept', 'Mocked'].map((name) => key(name));
      for (const token of [Lost, Kept, Mocked]) registry.register(token, make, { schema, dispose });
      registry
        .createScope()
        .register(Mocked, () => 'mock')
        .validate();
      registry.register(Lost, () => 1, override).register(Kept, () => 1, { ...override, schema, dispose });
      expect(warnings()).toEqual([
        expect.stringMatching(/Lost is overridden .* the option schema/),
        expect.stringMatching(/Lost is overridden .* the option dispose/),
      ]);
    },
  );

  test('two families with one name, which an unknown tag also mentions', () => {
    const [Sink, Copy] = [family('Sink', 'type'), family('Sink', 'type')];
    registry.register(named(Sink, 'file'), make).register(named(Copy, 'tcp'), make);
    expect(warnings()).toEqual([expect.stringMatching(/Sink is the name of two families.* peer dependency/)]);
    const [twin, unknown] = ['tcp', 'udp'].map((type) => registry.tryBuild(Sink, { type }).error.message);
    expect(twin).toContain('Another family with the same name has this tag');
    expect(unknown).not.toContain('Another family');
  });

  test("a singleton's class under a second token, but not an alias", () => {
    class Db {}
    registry.container.registerSingleton(Db).register('Startable', Db).register('Db', { useToken: Db });
    expect(warnings()).toEqual([expect.stringMatching(/"Startable" is .* second instance.* useToken: Db/)]);
  });

  test('a service that is a promise, when it is injected', () => {
    registry.container.register('db', { useFactory: async () => ({}) });
    registry.createScope().configure({ strict: false }).build(service('db'), 0);
    expect(warn).not.toHaveBeenCalled();
    for (const scope of [registry, registry.createScope()]) scope.build(service('db'), 0);
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/the service .*db.* is a promise.*provide/)]]);
  });
});

test('a family with a fallback and no names gets no warning', () => {
  registry.register(key('Root'), lib.family('Sink', 'type', { fallback: String }));
  expect(warnings()).toEqual([]);
});
