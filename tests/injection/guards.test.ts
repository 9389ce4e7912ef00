// Each group first shows the fault on plain tsyringe, and then that a registry is safe from it.
import { factory, key, Registry, registry as central } from 'factory-registry';
import { EventEmitter } from 'node:events';
import { container, delay, inject, injectable, Lifecycle } from 'tsyringe';
import { tick } from '../support/async';
import { buildError, fail, rejectionOf, thrownBy } from '../support/errors';

const Made = key('Made');
class Holder {
  constructor(readonly service) {}
  build() {
    return this.service;
  }
}

let registry: Registry;
let plain;
beforeEach(() => {
  registry = new Registry();
  plain = container.createChildContainer();
});

/** Builds a factory that is given one service, and returns that service. */
const serviceFrom = (scope, token, options = {}) =>
  scope.register(Made, Holder, { inject: [token], replace: true, ...options }).build(Made, 0);

/** Declares a constructor as a toolchain without metadata does. */
function declare(type, ...tokens) {
  tokens.forEach((token, index) => token && inject(token)(type, undefined, index));
  injectable()(type);
  return type;
}

describe('a root singleton first used in a scope', () => {
  @injectable()
  class Pool {
    closed = false;
    constructor(@inject('tenant') readonly tenant) {}
    dispose() {
      this.closed = true;
    }
  }
  const setUp = (root, child) => {
    root.register('tenant', { useValue: 'root' }).registerSingleton(Pool).registerSingleton('pool', Pool);
    child.register('tenant', { useValue: 'request' });
  };

  test('on tsyringe keeps the tenant of that scope and is closed with it', async () => {
    const child = plain.createChildContainer();
    setUp(plain, child);
    const pool = child.resolve(Pool);
    await child.dispose();
    expect(pool).toMatchObject({ tenant: 'request', closed: true });
  });

  test.each([
    ['by a factory', (scope) => serviceFrom(scope, Pool)],
    ['under a name', (scope) => serviceFrom(scope, 'pool')],
    [
      'through delay',
      (scope) =>
        serviceFrom(
          scope,
          delay(() => Pool),
        ),
    ],
    [
      'through useFactory',
      (scope) =>
        scope.container.register('x', { useFactory: (c) => c.resolve(Pool) }) && serviceFrom(scope, 'x'),
    ],
    ['from the container', (scope) => scope.container.resolve(Pool)],
    ['by resolveAll', (scope) => scope.container.resolveAll(Pool)[0]],
  ])('here belongs to the root when used %s', async (_name, use) => {
    const scope = registry.createScope().createScope();
    setUp(registry.container, scope.container);
    const pool = use(scope);
    expect(pool.tenant).toBe('root');
    await scope.dispose();
    expect(pool.closed).toBe(false);
    await registry.dispose();
    expect(pool.closed).toBe(true);
  });

  test('here a container-scoped service is one per scope, even if registered after the scope was made', () => {
    const scope = registry.createScope();
    registry.container.register('tenant', { useValue: 'root' });
    registry.container.register(Pool, Pool, { lifecycle: Lifecycle.ContainerScoped });
    scope.container.register('tenant', { useValue: 'request' });
    expect(serviceFrom(scope, Pool)).toBe(scope.container.resolve(Pool));
    expect([serviceFrom(scope, Pool).tenant, serviceFrom(registry, Pool).tenant]).toEqual([
      'request',
      'root',
    ]);
  });

  test('here a resolution-scoped service is shared in one resolution, but not with a singleton', () => {
    const Keeper = declare(class extends Holder {}, Pool);
    const Trio = declare(
      class {
        constructor(
          readonly a,
          readonly b,
          readonly keeper,
        ) {}
      },
      Pool,
      Pool,
      Keeper,
    );
    const scope = registry.createScope();
    registry.container
      .register(Pool, Pool, { lifecycle: Lifecycle.ResolutionScoped })
      .registerSingleton(Keeper);
    registry.container.register('tenant', { useValue: 'root' });
    scope.container.register('tenant', { useValue: 'request' });
    const { a, b, keeper } = serviceFrom(scope, Trio);
    expect(a).toBe(b);
    expect([a.tenant, keeper.service.tenant]).toEqual(['request', 'root']);
  });
});

describe('a constructor with no emitted metadata', () => {
  class Clock {}
  const pair = () =>
    class Pair {
      constructor(
        readonly clock,
        readonly mailer,
      ) {}
      build() {
        return this;
      }
    };

  test('on tsyringe gets undefined if inherited or partly declared', () => {
    const Parent = declare(pair(), Clock, Clock);
    expect(plain.resolve(declare(class extends Parent {})).clock).toBeUndefined();
    expect(plain.resolve(declare(pair(), Clock)).mailer).toBeUndefined();
  });

  test('here passes inherited dependencies on, to factories and to services', () => {
    const Parent = declare(pair(), Clock, Clock);
    class Child extends Parent {
      extra = 1;
    }
    expect(registry.register(Made, class extends Child {}).build(Made, 0).mailer).toBeInstanceOf(Clock);
    expect(serviceFrom(registry, declare(Child)).mailer).toBeInstanceOf(Clock);
  });

  test.each([
    ['none declared', () => pair(), /parameter 1 \(clock\) of Pair: its service is not declared/],
    ['the last left out', () => declare(pair(), Clock), /parameter 2 \(mailer\) of Pair/],
    ['the first left out', () => declare(pair(), undefined, Clock), /parameter 1 \(clock\) of Pair/],
    ['inherited and undeclared', () => class Sub extends pair() {}, /parameter 1 \(clock\) of Sub/],
    [
      'an unregistered name',
      () => declare(pair(), Clock, 'mail'),
      /\(mailer\) of Pair: no service is registered as "mail"/,
    ],
    [
      'a value of undefined',
      () => declare(pair(), Clock, 'unset'),
      /\(mailer\).*registered with the value undefined/,
    ],
    ['a provider of undefined', () => declare(pair(), Clock, 'void'), /"void" returned undefined/],
  ])('here fails with %s', (_name, makeClass, message) => {
    registry.container
      .register('void', { useFactory: () => undefined })
      .register('unset', { useValue: undefined });
    for (const action of [
      () => registry.register(Made, makeClass()).build(Made, 0),
      () => serviceFrom(registry, makeClass()),
    ]) {
      expect(buildError(action)).toMatchObject({
        code: 'INJECTION_FAILED',
        message: expect.stringMatching(message),
      });
    }
  });

  test('here an inject list that is short or has a hole fails too', () => {
    for (const list of [[Clock], [Clock, undefined]]) {
      const error = buildError(() => new Registry().register(Made, pair(), { inject: list }).build(Made, 0));
      expect(error.message).toMatch(/parameter 2 \(mailer\)/);
    }
  });

  test("here a constructor of its own does not get its parent's services", () => {
    const Parent = declare(pair(), Clock, 'unregistered');
    class Closed extends Parent {
      constructor() {
        super('own', 'own');
      }
    }
    class Open extends Parent {
      constructor(other) {
        super(other, other);
      }
    }
    expect(serviceFrom(registry, Closed).clock).toBe('own');
    expect(buildError(() => serviceFrom(registry, Open)).message).toMatch(/parameter 1 \(other\) of Open/);
  });

  test('here a service may extend a built-in whose parameters are optional', () => {
    expect(serviceFrom(registry, class Bus extends EventEmitter {})).toBeInstanceOf(EventEmitter);
  });

  test('here an interface with no @inject is named as the cause', () => {
    @factory(Made, { registry })
    class Vague {
      constructor(readonly settings: { debug: boolean }) {}
      build() {}
    }
    expect(buildError(() => registry.build(Made, 0)).message).toMatch(
      /\(settings\) of Vague: its type is known only as Object/,
    );
  });
});

describe('injecting into a subclass', () => {
  class Real {}
  class Fake {}
  function family() {
    @injectable()
    class Parent {
      constructor(readonly service: Real) {}
      build() {
        return this.service;
      }
    }
    return [Parent, class Child extends Parent {}];
  }

  test('on tsyringe changes the parent', () => {
    const [Parent, Child] = family();
    declare(Child, Fake);
    expect(plain.resolve(Parent).service).toBeInstanceOf(Fake);
  });

  test.each([
    ['an inject list', (Child) => factory(Made, { registry, inject: [Fake] })(Child)],
    ['inject()', (Child) => [inject(Fake)(Child, undefined, 0), factory(Made, { registry })(Child)]],
  ])('here by %s leaves the parent alone', (_name, decorate) => {
    const [Parent, Child] = family();
    decorate(Child);
    expect(registry.build(Made, 0)).toBeInstanceOf(Fake);
    expect(plain.resolve(Parent).service).toBeInstanceOf(Real);
    expect(serviceFrom(registry, Parent).service).toBeInstanceOf(Real);
  });
});

describe('the error of a service constructor', () => {
  class NoDatabase extends Error {}
  const cause = new NoDatabase('refused');
  class Database {
    connection = fail(cause);
  }
  const Repository = declare(class Repository extends Holder {}, Database);

  test('on tsyringe loses its class and cause', () => {
    const error = thrownBy(() => plain.resolve(Repository));
    expect([error instanceof NoDatabase, error.cause]).toEqual([false, undefined]);
  });

  test('here is found by causes, and the message gives the way to it', () => {
    const error = buildError(() => serviceFrom(registry, Repository));
    expect(error.causes(NoDatabase)).toEqual([cause]);
    expect(error.issues[0].message).toBe(
      'cannot make Holder: parameter 1 (service) of Holder: parameter 1 (service) of Repository: making Database failed: refused',
    );
  });

  test('here is the cause too when the factory itself throws, and the next build tries again', () => {
    const connect = jest.fn().mockImplementationOnce(() => fail(cause));
    registry.register(
      Made,
      class {
        connection = connect();
        build = () => 'built';
      },
    );
    expect(buildError(() => registry.build(Made, 0))).toMatchObject({ code: 'INJECTION_FAILED', cause });
    expect(registry.build(Made, 0)).toBe('built');
  });
});

describe('a constructor cycle', () => {
  const Hen = declare(class Hen extends Holder {}, 'egg');
  const Egg = declare(class Egg extends Holder {}, Hen);

  test('on tsyringe goes round and round', () => {
    // Left alone it ends only when the stack does, which takes seconds.
    let rounds = 0;
    plain.register('egg', Egg).beforeResolution('egg', () => ++rounds === 50 && fail(new Error('enough')));
    expect(() => plain.resolve(Hen)).toThrow(/enough/);
  });

  test.each([
    ['classes', Egg, /cycle, Hen → Egg → Hen\./],
    ['a useFactory', { useFactory: (c) => c.resolve(Egg) }, /cycle, Hen → "egg" → Egg → Hen\./],
  ])('here is named at once, through %s', (_name, provider, message) => {
    registry.container.register('egg', provider);
    const error = buildError(() => serviceFrom(registry, Hen));
    expect(error).toMatchObject({ code: 'INJECTION_FAILED', message: expect.stringMatching(message) });
    expect(error.message.length).toBeLessThan(400);
  });

  test('here is broken by delay', () => {
    registry.container.register('egg', { useClass: delay(() => Egg) });
    expect(serviceFrom(registry, Hen).service.service).toBeInstanceOf(Hen);
    expect(() => registry.validate()).not.toThrow();
  });
});

describe('disposal', () => {
  let log;
  beforeEach(() => (log = []));
  const logged = (name, ending = () => undefined) =>
    class extends Holder {
      dispose() {
        log.push(name);
        return ending();
      }
    };
  const chain = (inner, outer) => declare(outer, declare(inner, class Leaf {}));

  test('on tsyringe keeps every transient', async () => {
    const Outer = chain(logged('inner'), logged('outer'));
    for (let count = 0; count < 3; count++) plain.resolve(Outer);
    await plain.dispose();
    expect(log).toHaveLength(6);
  });

  test('here keeps neither a transient factory nor the transients made for it', async () => {
    registry
      .register(Made, chain(logged('inner'), logged('outer')), { lifetime: 'transient' })
      .build(Made, 0);
    await registry.dispose();
    expect(log).toEqual([]);
  });

  test('on tsyringe goes dependencies first, runs twice and stops at a throw', async () => {
    plain.resolve(chain(logged('inner'), logged('outer')));
    await plain.dispose();
    await plain.dispose();
    expect(log.splice(0)).toEqual(['inner', 'outer', 'inner', 'outer']);
    const other = container.createChildContainer();
    other.resolve(
      chain(
        logged('inner', () => fail(new Error('stuck'))),
        logged('outer'),
      ),
    );
    await expect(other.dispose()).rejects.toThrow('stuck');
    expect(log).toEqual(['inner']);
  });

  test('here goes dependents first, each awaited, once', async () => {
    const slowly = () => tick().then(() => log.push('outer done'));
    registry.register(Made, chain(logged('inner'), logged('outer', slowly))).build(Made, 0);
    void registry.dispose();
    await registry.dispose();
    expect(log).toEqual(['outer', 'outer done', 'inner']);
    await registry.container.dispose();
    expect(log).toHaveLength(3);
  });

  test('here reports all failures at the end', async () => {
    const [first, second] = [new Error('first'), new Error('second')];
    const Outer = chain(
      logged('inner', () => fail(second)),
      logged('outer', () => Promise.reject(first)),
    );
    registry.register(Made, Outer).build(Made, 0);
    const error = await rejectionOf(registry.dispose());
    expect(error).toBeInstanceOf(AggregateError);
    expect(error.errors).toEqual([first, second]);
    await expect(registry.dispose()).resolves.toBeUndefined();
  });
});

describe('container.reset()', () => {
  @injectable()
  class Importer {
    constructor(readonly registry: Registry) {}
  }
  afterEach(() => central.clearInstances());

  test('on tsyringe silently makes a registered class anew', () => {
    class Catalogue {
      entries = [];
    }
    plain.registerInstance(Catalogue, Object.assign(new Catalogue(), { entries: [1] }));
    plain.reset();
    expect(plain.resolve(Catalogue).entries).toEqual([]);
  });

  test('here keeps the factories, and their services get the real Registry', () => {
    for (const each of [central, registry]) each.register(Made, Holder, { inject: [Importer] });
    container.reset();
    registry.container.reset();
    for (const each of [central, registry]) expect(each.build(Made, 0).registry).toBe(each);
  });

  test("here makes tsyringe's own resolve of Registry fail aloud, until clearInstances", () => {
    container.clearInstances();
    expect(container.resolve(Importer).registry).toBe(central);
    container.reset();
    expect(() => container.resolve(Importer)).toThrow(/Call registry\.clearInstances\(\)/);
    central.clearInstances();
    expect(container.resolve(Importer).registry).toBe(central);
  });
});

test("tsyringe's interceptors still run", () => {
  class Clock {}
  const seen = [];
  registry.container.beforeResolution(Clock, (_token, kind) => seen.push(kind), { frequency: 'Once' });
  registry.container.afterResolution(Clock, (_token, result) => seen.push(result));
  const clocks = [serviceFrom(registry, Clock), registry.container.resolveAll(Clock)];
  expect(seen).toEqual(['Single', ...clocks]);
});
