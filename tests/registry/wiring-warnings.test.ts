import * as lib from 'factory-registry';
import { delay, inject, injectable, Lifecycle, scoped, singleton } from 'tsyringe';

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
