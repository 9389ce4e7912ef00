// A service that tsyringe can make is made here too, with the same result.
import { factory, key, Registry, service } from 'factory-registry';
import {
  container,
  delay,
  inject,
  injectable,
  injectAll,
  injectWithTransform,
  Lifecycle,
  singleton,
} from 'tsyringe';
import { buildError } from '../support/errors';

const Made = key('Made');
let registry: Registry;
beforeEach(() => (registry = new Registry()));
const get = (token, scope = registry) => scope.build(service(token), 0);

function holder(...decorators) {
  class Holder {
    readonly held;
    constructor(...held) {
      this.held = held;
    }
  }
  decorators.forEach((decorate, index) => decorate(Holder, undefined, index));
  injectable()(Holder);
  return Holder;
}

describe("a subclass of a library's class with an optional argument", () => {
  class Client {
    constructor(readonly options?) {}
    build() {
      return this;
    }
  }

  test('is made with no arguments if it is a singleton, injectable or registered', () => {
    @singleton()
    class One extends Client {}
    @injectable()
    class Many extends Client {}
    class Registered extends Client {}
    registry.container.register('client', Registered);
    for (const token of [One, Many, 'client']) {
      registry.register(Made, service(token), { replace: true }).validate();
      expect(get(token)).toEqual({ options: undefined });
    }
  });

  test('is a factory if inject is empty, and is told so otherwise', () => {
    factory(Made, { registry })(class extends Client {});
    expect(buildError(() => registry.build(Made, 0)).message).toContain('use inject: []');
    factory(Made, { registry, inject: [], replace: true })(class extends Client {});
    expect(registry.build(Made, 0)).toBeInstanceOf(Client);
  });
});

describe('the source text of a subclass', () => {
  class Clock {}
  const Parent = holder(inject(Clock));
  const subclass = (body) => new Function('Parent', `return class Sub extends Parent { ${body} }`)(Parent);

  test.each([
    '// no need for super(clock)\n',
    '/* constructor() { super(1); } */',
    'text = "constructor() { super(1) }"; other = `super(${1})`;',
    'pattern = /["{]/; note = "constructor() { super(1) }";',
    'inner = class extends Object { constructor() { super(1); } };',
    'copy = () => new this.constructor(); method() {}',
    'constructor(...all) { super(...all); }',
    'constructor() { const self = 1; super(...arguments); }',
  ])('does not drop the inherited service: %s', (body) => {
    expect(get(subclass(body)).held).toEqual([expect.any(Clock)]);
  });

  test.each(['constructor () { super ("own"); }', 'list = [{}]; constructor() { super(...["own"]); }'])(
    'shows a constructor that needs nothing: %s',
    (body) => {
      const Needy = holder(inject('unregistered'));
      expect(get(new Function('Parent', `return class extends Parent { ${body} }`)(Needy)).held).toEqual([
        'own',
      ]);
    },
  );
});

test('a resolution-scoped service is shared with a container-scoped one, and not with injectAll', () => {
  registry.container
    .register('unit', holder(), { lifecycle: Lifecycle.ResolutionScoped })
    .register('keeper', holder(inject('unit')), { lifecycle: Lifecycle.ContainerScoped });
  const [direct, keeper, [ofAll]] = get(
    holder(inject('unit'), inject('keeper'), injectAll('unit')),
    registry.createScope(),
  ).held;
  expect([keeper.held[0] === direct, ofAll === direct]).toEqual([true, false]);
});

test('a transformer is made before its value', () => {
  const log = [];
  registry.container.register('value', { useFactory: () => log.push('value') }).register('transformer', {
    useFactory: () => (log.push('transformer'), { transform: (n, by) => n * by }),
  });
  expect([get(holder(injectWithTransform('value', 'transformer', 10))).held, log]).toEqual([
    [20],
    ['transformer', 'value'],
  ]);
});

describe('disposal after delay()', () => {
  let log;
  beforeEach(() => (log = []));
  const logged = (name, ...decorators) =>
    Object.assign(holder(...decorators).prototype, { name, dispose: () => log.push(name) }).constructor;

  test('takes the dependent first, then the delayed service, then what that needs', async () => {
    const Pool = logged('pool');
    const Store = logged('store', inject('pool'));
    registry.container
      .registerSingleton(Pool)
      .register('pool', { useFactory: (from) => ({ pool: from.resolve(Pool) }) });
    const app = get(logged('app', inject(holder(inject(delay(() => Store))))));
    get(Pool);
    expect(app.held[0].held[0].name).toBe('store');
    await registry.dispose();
    expect(log).toEqual(['app', 'store', 'pool']);
  });

  test('keeps the direct dependency of a cycle alive longest, and wakes no proxy', async () => {
    const Hen = logged('hen', inject(delay(() => Egg)), inject(delay(() => logged('never made'))));
    const Egg = logged('egg', inject(Hen));
    registry.container.registerSingleton(Hen);
    expect(get(Hen).held[0].name).toBe('egg');
    await registry.dispose();
    expect(log).toEqual(['egg', 'hen']);
  });
});

test("a scope sees each of its parent's late container-scoped registrations", () => {
  const scope = registry.createScope();
  const [First, Second] = [holder(), holder()];
  registry.container.register('late', First, { lifecycle: Lifecycle.ContainerScoped });
  const first = scope.container.resolve('late');
  registry.container.register('late', Second, { lifecycle: Lifecycle.ContainerScoped });
  const all = scope.container.resolveAll('late');
  expect([all[0] === first, all[1] instanceof Second, all[1] === scope.container.resolve('late')]).toEqual([
    true,
    true,
    true,
  ]);
  expect(scope.createScope().container.resolveAll('late')[0]).not.toBe(first);
});

describe('a promise for a class token', () => {
  class Rates {}
  const advice = {
    code: 'INJECTION_FAILED',
    message: expect.stringMatching(/Await it .* register the instance/),
  };

  test.each([
    [{ useFactory: async () => new Rates() }],
    [{ useFactory: () => Promise.reject(new Error('never handled')) }],
    [{ useValue: Promise.resolve(new Rates()) }],
    [{ useToken: 'promise' }],
  ])('is not injected from %p', (provider) => {
    registry.container.register(Rates, provider).register('promise', { useFactory: async () => new Rates() });
    for (const token of [Rates, holder(inject(Rates)), holder(injectAll(Rates))])
      expect(buildError(() => get(token))).toMatchObject(advice);
  });

  test('is foreseen by validate, and still goes to whoever resolves or names it', async () => {
    registry.container
      .register(Rates, { useFactory: async () => new Rates() })
      .register('rates', { useFactory: async () => 1 });
    expect(buildError(() => registry.register(Made, service(Rates)).validate())).toMatchObject(advice);
    expect([await registry.container.resolve(Rates), await get(holder(inject('rates'))).held[0]]).toEqual([
      new Rates(),
      1,
    ]);
  });

  test("is not looked for inside tsyringe's own proxy", () => {
    const made = jest.fn();
    registry.container.register(Rates, { useFactory: () => container.resolve(delay(() => made() ?? Rates)) });
    get(holder(inject(Rates)));
    expect(made).not.toHaveBeenCalled();
  });
});

test('a provider of undefined is pointed to isOptional, which works', () => {
  registry.container.register('nothing', { useFactory: () => undefined });
  expect(buildError(() => get(holder(inject('nothing')))).message).toContain('isOptional');
  expect(get(holder(inject('nothing', { isOptional: true }))).held).toEqual([undefined]);
});

test('build may be an accessor', () => {
  @factory(Made, { registry })
  class Doubler {
    accessor build = (n) => n * 2;
  }
  expect(registry.build(Made, 2)).toBe(4);
});
