// Declaring provided services, and the mistakes that are likely in doing so.
import * as lib from 'factory-registry';
import * as tsyringe from 'tsyringe';
import { buildError, registrationError, rejectionOf, thrownBy } from '../support/errors';
import { closings, events, resource, serviceClass } from '../support/services';

const { construct, field, key, provide, Registry, service, toMermaid } = lib;
const { inject, injectable, Lifecycle } = tsyringe;

let registry, container, Db, warn;
beforeEach(() => {
  registry = new Registry();
  container = registry.container;
  Db = serviceClass('Db');
  warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
});
afterEach(() => warn.mockRestore());

/** Returns new copies of the package and of tsyringe, with an empty global container. */
function freshProcess() {
  let modules;
  jest.isolateModules(() => {
    modules = { ...jest.requireActual('factory-registry'), global: jest.requireActual('tsyringe') };
  });
  return modules;
}

test.each([
  [[42], 'expected a class, a string or a symbol'],
  [['db'], 'the option from is missing'],
  [['db', key('Pool')], 'options such as { from }'],
  [['db', { from: 1 }], 'Cannot provide "db" from that value'],
  [['db', { from: resource, inject: [] }], 'inject takes an array, and is for a class with no from'],
  [['db', { from: resource, stop: true }], 'a function as stop'],
  [['db', { from: resource, dispose: 'close' }], 'a function as dispose'],
  [['db', { from: resource, replace: 1 }], 'replace must be true or false'],
])('provide refuses %j', (args, message) => {
  expect(registrationError(() => registry.provide(...args)).message).toContain(message);
});

describe('@provide', () => {
  test("declares a singleton of the global container, for tsyringe's own resolver too", async () => {
    const { global, provide, registry, service } = freshProcess();
    @global.singleton()
    class Secrets {}
    @provide()
    class Database extends Db {
      constructor(readonly secrets: Secrets) {
        super();
      }
    }
    @global.singleton()
    class Orders {
      constructor(readonly database: Database) {}
      dispose = resource('Orders').dispose;
    }
    expect(() => global.container.resolve(Orders)).toThrow('Database has not started. Await start()');
    expect(() => registry.build(service(Database), 0)).toThrow('Database has not started');
    await registry.start();
    expect(global.container.resolve(Orders).database).toMatchObject({
      isStarted: true,
      secrets: new Secrets(),
    });
    await global.container.dispose();
    expect(closings()).toEqual(['Orders', 'Db']);
  });

  test('can be repeated in another registry with use, any number of times', async () => {
    provide({ registry: new Registry(), inject: ['url'] })(Db);
    container.registerInstance('url', 'sql://');
    await registry.use(Db, Db).provide(Db).start();
    expect([container.resolve(Db).uses, events]).toEqual([['sql://'], ['start Db']]);
  });

  test('with no metadata, as under tsx, names inject', async () => {
    class Api {
      constructor(readonly db) {}
    }
    provide({ registry })(Api);
    const message = /parameter 1 \(db\) of Api: its service is not declared. Name it in inject/;
    expect(buildError(() => registry.validate()).message).toMatch(message);
    expect((await rejectionOf(registry.start())).message).toMatch(message);
  });

  test('is refused with @singleton(), in either order', async () => {
    const { global, provide, registry, service } = freshProcess();
    const [First, message] = [serviceClass('First'), 'has both @provide() and @singleton()'];
    global.singleton()(First);
    expect(() => provide()(First)).toThrow(message);
    provide()(Db);
    global.singleton()(Db);
    expect(() => global.container.resolve(Db)).toThrow(message);
    expect(() => registry.build(service(Db), 0)).toThrow(message);
    expect(() => registry.validate()).toThrow(message);
    await expect(registry.start()).rejects.toThrow(message);
  });

  test('leaves a subclass to be an ordinary service, such as a fake', async () => {
    const { global, provide } = freshProcess();
    @provide()
    class Database {
      constructor(@global.inject('url') readonly url) {}
    }
    @global.injectable()
    class Fake extends Database {
      constructor() {
        super('fake');
      }
    }
    expect(global.container.resolve(Fake).url).toBe('fake');
  });
});

describe('another registration of the token', () => {
  test('that came first is refused, unless replace removes it, also for resolveAll', async () => {
    container.registerInstance('db', 'old');
    expect(registrationError(() => registry.provide('db', { from: () => 'a' })).code).toBe(
      'DUPLICATE_FACTORY',
    );
    expect(registry.build(service('db'), 0)).toBe('old');
    registry
      .provide('db', { from: () => 'b', replace: true })
      .provide('db', { from: () => 'c', replace: true });
    await registry.start();
    expect([container.resolveAll('db'), registry.build(service('db'), 0)]).toEqual([['c'], 'c']);
  });

  test('that comes later replaces the service, until clearInstances removes that value', async () => {
    const fake = resource('fake');
    registry.provide(Db).container.registerInstance(Db, fake);
    await registry.start();
    expect([container.resolveAll(Db), events]).toEqual([[fake], []]);
    container.clearInstances();
    await registry.start();
    await registry.dispose();
    expect(events).toEqual(['start Db', 'close Db']);
  });

  test("in a parent is hidden by a scope's provide", async () => {
    container.register('db', class {}, { lifecycle: Lifecycle.ContainerScoped });
    const scope = registry.createScope().provide('db', { from: () => 'own' });
    await scope.start();
    expect([scope.container.resolve('db'), container.resolve('db')]).toEqual(['own', {}]);
  });
});

describe('nobody gets an instance that has not started', () => {
  test.each(['its own', 'a given'])("from register('db', Db) in %s container", async (kind) => {
    if (kind === 'a given') registry = new Registry({ container: tsyringe.container.createChildContainer() });
    await registry.provide(Db).start();
    registry.container.register('db', Db).register('alias', { useToken: Db });
    expect(() => registry.container.resolve('db')).toThrow('register { useToken: Db }');
    expect(registry.container.resolve('alias').isStarted).toBe(true);
  });

  test('in a scope that does not provide the class', async () => {
    await registry.createScope().provide(Db).start();
    expect(() => registry.createScope().container.resolve(Db)).toThrow('this instance would never start');
  });

  test.each(['start', 'clearInstances'])(
    'after container.reset(), until %s restores the service',
    async (method) => {
      const { global, provide, registry } = freshProcess();
      provide()(Db);
      await registry.start();
      const db = global.container.resolve(Db);
      global.container.clearInstances();
      expect(global.container.resolve(Db)).toBe(db);
      global.container.reset();
      expect(() => global.container.resolve(Db)).toThrow('After container.reset(), call start() again');
      await registry[method]();
      expect(global.container.resolve(Db)).toBe(db);
      await registry.dispose();
      expect(events).toEqual(['start Db', 'close Db']);
    },
  );

  test('from a class with no factory as from', async () => {
    const error = await rejectionOf(registry.provide('db', { from: Db }).start({}));
    expect([error.code, error.message]).toEqual([
      'MISSING_FACTORY',
      expect.stringContaining('write provide(Db) with no from'),
    ]);
  });

  test('from construct, without a warning', async () => {
    await registry.provide('db', { from: construct(Db, []) }).start({});
    expect(warn.mock.calls).toEqual([[expect.stringContaining('nothing calls the method start() of Db')]]);
  });
});

describe('an instance that from gets from elsewhere is closed only by its owner', () => {
  class SymbolOnly {
    [Symbol.asyncDispose] = resource('SymbolOnly').dispose;
  }
  const setUps = {
    "a parent's provided service": () =>
      registry
        .provide(Db)
        .start()
        .then(() => Db),
    "a parent's singleton": () => container.registerSingleton(Db) && Db,
    "a parent's singleton with only Symbol.asyncDispose": () =>
      container.registerSingleton(SymbolOnly) && SymbolOnly,
    "a parent's product": (Link = key('Link')) => {
      registry.register(Link, resource, { dispose: (link) => link.dispose() });
      const link = registry.build(Link, 'link');
      return container.register('link', { useFactory: () => link }) && 'link';
    },
  };
  test.each(Object.keys(setUps))('%s', async (name) => {
    const token = await setUps[name]();
    const scope = registry.createScope();
    await scope.provide('own', { from: () => container.resolve(token) }).start();
    await scope.dispose();
    expect(closings()).toEqual([]);
    await registry.dispose();
    expect(closings()).toHaveLength(1);
  });

  test('a value from registerInstance has no owner, unless the option dispose is given', async () => {
    container.registerInstance('a', resource('a')).registerInstance('b', resource('b'));
    registry.provide('first', { from: service('a') });
    await registry.provide('second', { from: service('b'), dispose: (b) => b.dispose() }).start();
    await registry.dispose();
    expect(closings()).toEqual(['b']);
  });
});

describe('in a container that the registry was given', () => {
  test.each(['tsyringe', 'the registry'])(
    'a singleton that %s made closes before the provided service that it uses',
    async (maker) => {
      const given = tsyringe.container.createChildContainer();
      @injectable()
      class Orders {
        constructor(@inject(Db) readonly db) {}
        dispose = resource('Orders').dispose;
      }
      class Unrelated {
        dispose = resource('Unrelated').dispose;
      }
      given.registerSingleton(Orders).registerSingleton(Unrelated).resolve(Unrelated);
      const run = async () => {
        const app = new Registry({ container: given }).provide(Db);
        if (maker === 'the registry') app.provide(serviceClass('Api'), { inject: [Orders] });
        await app.start();
        const { db } = given.resolve(Orders);
        await app.dispose();
        return db;
      };
      expect(await run()).not.toBe(await run());
      const once = maker === 'tsyringe' ? ['Orders', 'Db'] : ['Api', 'Orders', 'Db'];
      await given.dispose();
      expect(closings()).toEqual([...once, ...once, 'Unrelated']);
    },
  );
});

describe('validate and describe', () => {
  test('report what a provided service and its from lack, and open nothing', () => {
    registry.provide(Db, { inject: ['url'] }).provide('cache', { from: field('cache', key('Cache')) });
    expect(buildError(() => registry.validate()).issues.map(({ message }) => message)).toEqual([
      expect.stringContaining('for provide("cache"): '),
      expect.stringContaining('of Db: no service is registered as "url"'),
    ]);
    expect(events).toEqual([]);
  });

  test('accept a factory that needs a service that has not started', () => {
    registry.provide(Db).register(key('User'), service(Db)).configure({ strict: true }).validate();
    expect(warn).not.toHaveBeenCalled();
    expect(thrownBy(() => container.resolve(Db)).message).toContain('start()');
  });

  test('warn in strict mode if a provided service keeps a container-scoped service', () => {
    container.register('session', class {}, { lifecycle: Lifecycle.ContainerScoped });
    registry
      .configure({ strict: true })
      .provide(Db, { inject: ['session'] })
      .validate();
    expect(warn.mock.calls).toEqual([
      [expect.stringContaining('Db is a singleton that depends on "session"')],
    ]);
  });

  test('list each provided service with its from and its dependencies', () => {
    registry.provide('url', { from: field('url', String) }).provide(Db, { inject: ['url'] });
    const description = registry.describe();
    expect(description.tokens).toMatchObject([
      { name: 'provide("url")', uses: [{ id: 2, as: 'url' }] },
      { name: 'provide(Db)', lifetime: 'singleton', services: ['"url"'] },
      { name: 'String' },
    ]);
    expect(toMermaid(description)).toContain('t1 -.-> s0');
  });
});
