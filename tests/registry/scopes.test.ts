import { key, listOf, Registry } from 'factory-registry';
import { container, injectable, Lifecycle } from 'tsyringe';
import { deferred } from '../support/async';
import { buildError, placesOf, rejectionOf } from '../support/errors';

const Self = key('Self');
class SelfFactory {
  constructor(readonly tenant) {}
  build() {
    return this;
  }
}

let registry: Registry;
beforeEach(() => {
  registry = new Registry();
  registry.container.register('tenant', { useValue: 'root' });
});

function scopeFor(tenant, parent = registry) {
  const scope = parent.createScope();
  scope.container.register('tenant', { useValue: tenant });
  return scope;
}
const registerSelf = (lifetime) => registry.register(Self, SelfFactory, { inject: ['tenant'], lifetime });

describe('lifetimes', () => {
  test('by default a factory is made on first use, once per scope', () => {
    const made = jest.fn();
    registry.register(
      Self,
      class extends SelfFactory {
        made = made();
      },
      { inject: ['tenant'] },
    );
    const scope = scopeFor('a');
    expect(made).not.toHaveBeenCalled();
    expect(scope.build(Self, 0)).toBe(scope.build(Self, 0));
    expect([scope.build(Self, 0).tenant, registry.build(Self, 0).tenant]).toEqual(['a', 'root']);
    expect(made).toHaveBeenCalledTimes(2);
  });

  test('a singleton is made where it is registered, whoever asks first', () => {
    registerSelf('singleton');
    const first = scopeFor('a').build(Self, 0);
    expect(first.tenant).toBe('root');
    expect(scopeFor('b').build(Self, 0)).toBe(first);
  });

  test('a transient is made for each build', () => {
    registerSelf('transient');
    const [first, second] = scopeFor('a').build(listOf(Self), [0, 0]);
    expect(first).not.toBe(second);
    expect(first.tenant).toBe('a');
  });

  test('one class registered with two inject lists is two factories', () => {
    const Other = key('Other');
    registry.container.register('other', { useValue: 'other' });
    registerSelf().register(Other, SelfFactory, { inject: ['other'] });
    expect([Self, Other].map((token) => registry.build(token, 0).tenant)).toEqual(['root', 'other']);
  });

  test('an instance outlives other registrations, but not clearInstances', () => {
    const scope = registerSelf('singleton').createScope();
    const first = scope.build(Self, 0);
    expect(registry.register(Date, () => new Date()).build(Self, 0)).toBe(first);
    registry.container.register('tenant', { useValue: 'mock' });
    registry.clearInstances();
    expect(scope.build(Self, 0).tenant).toBe('mock');
  });
});

test('a singleton builds its parts in the scope of each caller', () => {
  const Outer = key('Outer');
  class OuterFactory {
    build(input, context) {
      return context.build(Self, input).tenant;
    }
  }
  registerSelf().register(Outer, OuterFactory, { lifetime: 'singleton' });
  expect([scopeFor('a'), scopeFor('b'), registry].map((scope) => scope.build(Outer, 0))).toEqual([
    'a',
    'b',
    'root',
  ]);
});

test('a scope sees later registrations at any depth, and may shadow them', () => {
  const middle = registry.createScope();
  const inner = middle.createScope();
  registry.register(Self, () => 'first');
  expect(inner.build(Self, 0)).toBe('first');
  registry.register(Self, () => 'second', { replace: true });
  expect(inner.build(Self, 0)).toBe('second');
  middle.register(Self, () => 'shadow');
  expect([inner, middle, registry].map((scope) => scope.build(Self, 0))).toEqual([
    'shadow',
    'shadow',
    'second',
  ]);
});

test('a service that asks for Registry gets that of the scope that resolves it', () => {
  @injectable()
  class Importer {
    constructor(readonly registry: Registry) {}
  }
  const scope = registry.register(Self, SelfFactory, { inject: [Importer] }).createScope();
  expect(scope.build(Self, 0).tenant.registry).toBe(scope);
  expect(scope.container.resolve(Importer).registry).toBe(scope);
  expect(scope.container.createChildContainer().resolve(Importer).registry).toBe(scope);
  const other = registry.createScope();
  registry.container.registerSingleton(Importer);
  expect(other.build(Self, 0).tenant.registry).toBe(registry);
});

test('two registries on one container each give their factories their own Registry', () => {
  const shared = container.createChildContainer();
  const pair = [0, 1].map(() =>
    new Registry({ container: shared }).register(Self, SelfFactory, { inject: [Registry] }),
  );
  for (const each of pair) expect(each.build(Self, 0).tenant).toBe(each);
  expect(pair[0].container).toBe(shared);
});

describe('dispose', () => {
  test('ends the registry and its scopes, but not its parent', async () => {
    const scope = registerSelf().createScope();
    const inner = scope.createScope();
    const list = listOf(Self);
    [scope, inner].forEach((each) => each.build(list, [0]));
    await scope.dispose();
    for (const each of [scope, inner]) {
      expect(placesOf(buildError(() => each.build(list, [0, 0])))).toEqual([['DISPOSED']]);
      expect((await rejectionOf(each.buildAsync(Self, 0))).code).toBe('DISPOSED');
      expect((await rejectionOf(each.buildEach(Self, []).next())).code).toBe('DISPOSED');
      const actions = [
        () => each.createScope(),
        () => each.validate(),
        () => each.use(),
        () => each.register(Date, Date),
      ];
      for (const action of actions) expect(buildError(action).code).toBe('DISPOSED');
    }
    expect(registry.build(Self, 0).tenant).toBe('root');
  });

  test('stops a build that is under way', async () => {
    const gate = deferred();
    const Slow = key('Slow', async (_input, context) => context.build(Self, await gate.promise, 'late'));
    const building = rejectionOf(registerSelf().buildAsync(listOf(Slow), [0, 0]));
    await registry.dispose();
    gate.resolve();
    expect(placesOf(await building)).toEqual([['DISPOSED', 0, 'late']]);
  });

  test('runs at the end of await using, and when the container is disposed', async () => {
    const dispose = jest.fn();
    registry.register(
      Self,
      class extends SelfFactory {
        dispose = () => dispose();
      },
      { inject: ['tenant'] },
    );
    {
      await using scope = registry.createScope();
      scope.build(Self, 0);
    }
    expect(dispose).toHaveBeenCalledTimes(1);
    registry.build(Self, 0);
    await registry.container.dispose();
    expect(dispose).toHaveBeenCalledTimes(2);
    expect(registry.tryBuild(Self, 0).error.code).toBe('DISPOSED');
  });

  test('leaves a borrowed container open, with its singletons', async () => {
    const log = [];
    class Pool {
      dispose() {
        log.push('pool');
      }
    }
    const borrowed = container
      .createChildContainer()
      .register(Pool, Pool, { lifecycle: Lifecycle.Singleton });
    const guest = new Registry({ container: borrowed });
    guest.register(
      Self,
      class extends SelfFactory {
        dispose = () => log.push('factory');
      },
      { inject: [Pool] },
    );
    const { tenant: pool } = guest.build(Self, 0);
    await guest.dispose();
    expect(log).toEqual(['factory']);
    expect(borrowed.resolve(Pool)).toBe(pool);
    await borrowed.dispose();
    expect(log).toEqual(['factory', 'pool']);
  });
});

test('a scope is disposed by the symbol that compilers fall back to', async () => {
  const scope = new Registry().createScope();
  await scope[Symbol.for('Symbol.asyncDispose')]();
  expect(scope.tryBuild(Number, 1).error.code).toBe('DISPOSED');
});

test.each(['scoped', 'singleton'])('%s factory classes that share an inject list stay apart', (lifetime) => {
  class OtherFactory extends SelfFactory {}
  const [Other, Same] = [key('Other'), key('Same')];
  const options = { inject: ['tenant'], lifetime };
  registry.register(Self, SelfFactory, options).register(Other, OtherFactory, options);
  registry.register(Same, SelfFactory, options);
  const scope = scopeFor('north');
  const [self, other, same] = [Self, Other, Same].map((token) => scope.build(token, 0));
  expect([self.constructor, other.constructor]).toEqual([SelfFactory, OtherFactory]);
  expect(same).toBe(self);
});
