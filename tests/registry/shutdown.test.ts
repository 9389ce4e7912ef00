import * as lib from 'factory-registry';
import { container, injectable, instanceCachingFactory, Lifecycle } from 'tsyringe';
import { deferred, never, tick } from '../support/async';
import { tuple } from '../support/builds';
import { buildError, fail, rejectionOf } from '../support/errors';

const { construct, family, field, key, listOf, named, objectOf, pipe, Registry, service } = lib;

const Link = key('Link');
let closed, registry;
const close = ({ name }) => void closed.push(name);
class Pool {
  dispose() {
    closed.push('pool');
  }
}
@injectable()
class Writer {
  constructor(readonly pool: Pool) {}
  async dispose() {
    await tick();
    closed.push('writer');
  }
}
beforeEach(() => {
  closed = [];
  registry = new Registry().register(Link, (name) => ({ name }), { dispose: close });
  registry.container.registerSingleton(Pool);
});
afterEach(() => jest.useRealTimers());

describe('a parent disposes its open scopes first', () => {
  test('at any depth, also if they own only a service', async () => {
    const scopes = [registry.createScope().createScope(), registry.createScope()];
    registry.build(Link, 'of the root');
    scopes[0].container.resolve(Writer);
    scopes[1].build(Link, 'of a scope');
    await registry.dispose();
    await Promise.all(scopes.map((scope) => scope.dispose()));
    expect(closed).toEqual(['of a scope', 'writer', 'of the root', 'pool']);
  });

  test('side by side, and reports their failures once', async () => {
    const [Meeting, arrival, error] = [key('Meeting'), deferred(), new Error('busy')];
    const scopes = [() => arrival.promise, () => fail((arrival.resolve(), error))].map((dispose) =>
      registry.createScope().register(Meeting, () => ({}), { dispose }),
    );
    for (const scope of scopes) scope.build(Meeting, 0);
    expect(await rejectionOf(registry.dispose())).toMatchObject({
      errors: [error],
      message: 'Cannot dispose 1 of 2:\n  Meeting: busy',
    });
    await scopes[1].dispose();
  });

  test('and waits for a scope whose disposal is under way', async () => {
    const scope = registry.createScope();
    scope.build(service(Writer), 0);
    await Promise.all([scope.dispose(), registry.dispose()]);
    expect(closed).toEqual(['writer', 'pool']);
  });
});

describe('with a timeout', () => {
  const [Stuck, Slow] = [key('Stuck'), key('Slow')];
  async function disposeWithin(timeout) {
    const result = registry.dispose({ timeout }).catch((error) => error);
    await jest.advanceTimersByTimeAsync(timeout * 10);
    expect(jest.getTimerCount()).toBe(0);
    return result;
  }
  const delay = (ms) => new Promise((resolve) => setTimeout(resolve, ms));
  beforeEach(() => {
    jest.useFakeTimers();
    registry.register(Stuck, () => ({}), { dispose: never });
  });

  test('each disposer gets the whole time, and a stuck disposer is named', async () => {
    registry.register(Slow, (name) => ({ name }), { dispose: (slow) => delay(90).then(() => close(slow)) });
    registry.createScope().build(tuple(Slow, Slow, Stuck, service(Pool)), 'slow');
    expect((await disposeWithin(100)).message).toBe(
      'Cannot dispose 1 of 4:\n  Stuck did not finish within 100 ms',
    );
    expect(closed).toEqual(['slow', 'slow', 'pool']);
  });

  test('a late product of an aborted build is closed before its service', async () => {
    const controller = new AbortController();
    const open = () => delay(50).then(() => ({ name: 'late' }));
    registry.register(Slow, construct(open, [service(Pool)]), { dispose: close });
    const building = rejectionOf(registry.createScope().buildAsync(Slow, 0, { signal: controller.signal }));
    controller.abort();
    await building;
    expect([await disposeWithin(100), closed]).toEqual([undefined, ['late', 'pool']]);
  });

  test('a stuck factory is named, if it has the option dispose', async () => {
    void registry.register(Slow, never, { dispose: close }).buildAsync(tuple(Slow, key('Other', never)), 0);
    expect((await disposeWithin(100)).message).toMatch(/^Cannot dispose 1 of 1:\n {2}Slow did not finish/);
  });

  test('a disposer that awaits its own registry is reported', async () => {
    registry.register(Slow, () => ({}), { dispose: () => registry.dispose() }).build(tuple(Link, Slow), 'a');
    expect([(await disposeWithin(100)).errors.length, closed]).toEqual([1, ['a']]);
  });

  test('an earlier disposal that hangs ends too', async () => {
    const scope = registry.createScope();
    scope.build(tuple(Link, Stuck), 'a');
    const first = rejectionOf(scope.dispose());
    expect((await disposeWithin(100)).message).toContain('Stuck');
    expect([(await first).errors.length, closed]).toEqual([1, ['a']]);
  });

  test.each([[-1], [NaN], ['5']])('%p is refused, and the registry stays open', async (timeout) => {
    expect(await rejectionOf(registry.dispose({ timeout }))).toBeInstanceOf(RangeError);
    expect(registry.build(Number, 1)).toBe(1);
  });
});

describe('ownsParts', () => {
  const Batch = key('Batch');
  const batch = ({ to, fails }) => (fails ? fail(new Error('no')) : { name: 'batch', to });
  beforeEach(() => {
    registry.register(Batch, async (settings) => batch(settings), {
      schema: objectOf({ to: Link, fails: lib.optional(Boolean), pool: service(Pool) }),
      dispose: (product) => [product, product.to].forEach(close),
      ownsParts: true,
    });
  });

  test("leaves a product's parts to its disposer, but not its services or siblings", async () => {
    await registry.buildAsync(tuple(Batch, field('other', Link)), { to: 'part', other: 'sibling' });
    await registry.dispose();
    expect(closed).toEqual(['batch', 'part', 'sibling', 'pool']);
  });

  test('closes the parts once, if the factory fails and if a later step fails', async () => {
    await rejectionOf(registry.buildAsync(Batch, { to: 'first', fails: true }));
    await rejectionOf(registry.buildAsync(pipe(Batch, Number), { to: 'second' }));
    await registry.dispose();
    expect(closed).toEqual(['first', 'batch', 'second', 'pool']);
  });

  test('is refused without dispose', () => {
    expect(() => registry.register(key('Other'), batch, { ownsParts: true })).toThrow(
      'needs the option dispose',
    );
  });
});

describe('two registrations with dispose share a product only if one passes it on:', () => {
  test("a family does not close a wrapped name's product again, but closes a name that has no disposer", async () => {
    class Sink {}
    const forward = (inner) => pipe(inner, (sink) => ({ name: `wrapped ${sink.name}` }));
    const [file, batch] = [named(Sink, 'file'), named(Sink, 'batch')];
    registry.register(Sink, lib.subtypeOf(Sink, 'type'), { dispose: close });
    registry.register(file, () => ({ name: 'file' }), { dispose: close }).wrap(file, forward);
    registry.register(batch, () => ({ name: 'batch' }), { schema: field('to', Sink) }).wrap(batch, forward);
    registry.build(Sink, { type: 'batch', to: { type: 'file' } });
    await registry.dispose();
    expect(closed).toEqual(['wrapped batch', 'file']);
  });

  test.each([
    ['a pipe', (A) => pipe(A, () => 1), ['B', 'A']],
    ['a construct', (A) => construct(() => 1, [A]), ['B', 'A']],
    ['a factory', (A) => (input, context) => context.build(A, input), ['B', 'A']],
    ['an alias', (A) => lib.lazy(() => lib.optional(A)), ['A']],
  ])('equal handles, through %s', async (_name, from, expected) => {
    const [A, B] = [key('A'), key('B')];
    registry.register(A, () => 1, { dispose: () => closed.push('A') });
    registry.register(B, from(A), { dispose: () => closed.push('B') }).build(B, 0);
    await registry.dispose();
    expect(closed).toEqual(expected);
  });
});

describe('nothing is handed out closed', () => {
  test('by buildEach', async () => {
    const products = registry.buildEach(Link, ['a', 'b', 'c']);
    await products.next();
    await registry.dispose();
    expect([(await rejectionOf(products.next())).code, closed]).toEqual(['DISPOSED', ['c', 'b', 'a']]);
  });

  test('by buildAsync', async () => {
    const arrival = deferred();
    const building = rejectionOf(
      registry.buildAsync(
        tuple(
          Link,
          key('Slow', () => arrival.promise),
        ),
        'a',
      ),
    );
    await registry.dispose();
    arrival.resolve();
    expect([(await building).code, closed]).toEqual(['DISPOSED', ['a']]);
  });

  test('by a caching useFactory', async () => {
    registry.container.register('writer', { useFactory: instanceCachingFactory((c) => c.resolve(Writer)) });
    const first = registry.createScope();
    first.build(service('writer'), 0);
    await first.dispose();
    expect(buildError(() => registry.createScope().build(service('writer'), 0)).message).toMatch(
      /was disposed with the scope .* use registerSingleton/,
    );
  });
});

describe("tsyringe's own container.dispose()", () => {
  test('closes the products of its registries before their services, and ends the registries', async () => {
    const own = container.createChildContainer().registerSingleton(Pool).registerSingleton(Writer);
    own.resolve(Writer);
    const root = new Registry({ container: own }).register(Link, (name) => ({ name }), { dispose: close });
    const idle = registry.createScope({ container: own });
    root.createScope().build(Link, 'a');
    await own.dispose();
    expect(closed).toEqual(['a', 'writer', 'pool']);
    for (const each of [root, idle]) expect(each.tryBuild(Link, 'b').error.code).toBe('DISPOSED');
    expect(() => own.resolve(Pool)).toThrow('disposed');
  });

  test('keeps that order after the first registry of the container has gone', async () => {
    const own = container.createChildContainer().registerSingleton(Pool);
    const first = registry.createScope({ container: own });
    own.resolve(Pool);
    const second = registry.createScope({ container: own });
    second.register(Link, (name) => ({ name }), { dispose: close }).build(Link, 'a');
    await first.dispose();
    await own.dispose();
    expect(closed).toEqual(['a', 'pool']);
  });

  test.each([
    ['registry', (central) => central],
    ['container', (central) => central.container],
  ])('closes what the central %s closes, symbol-only singletons in their place too', async (_name, pick) => {
    let fresh, tsyringe;
    jest.isolateModules(() => {
      fresh = jest.requireActual('factory-registry');
      tsyringe = jest.requireActual('tsyringe');
    });
    @tsyringe.singleton()
    class Cache {
      constructor(readonly pool: Pool) {}
      async [Symbol.asyncDispose]() {
        closed.push('cache');
      }
    }
    @tsyringe.singleton()
    class Orders {
      constructor(readonly cache: Cache) {}
      dispose = () => closed.push('orders');
    }
    tsyringe.container.register(Pool, Pool, { lifecycle: Lifecycle.Singleton }).resolve(Orders);
    const Own = fresh.key('Own');
    fresh.registry.register(Own, (name) => ({ name }), { dispose: close }).build(Own, 'a');
    await pick(fresh.registry).dispose();
    await Promise.all([fresh.registry.dispose(), tsyringe.container.dispose()]);
    expect(closed).toEqual(['a', 'orders', 'cache', 'pool']);
    expect(fresh.tryBuild(Own, 'b').error.code).toBe('DISPOSED');
  });
});

test('a replaced factory is created again if it comes back, and each instance is closed once', async () => {
  class Factory {
    build = () => this;
    dispose = () => closed.push('factory');
  }
  const [Self, scope] = [family('Self', 'type'), registry.createScope()];
  const first = (registry.register(Self, Factory), scope.build(Self, 0));
  registry.register(Self, () => 'other', { replace: true });
  scope.build(Self, 0);
  registry.register(Self, Factory, { replace: true });
  expect(scope.build(Self, 0)).not.toBe(first);
  await scope.dispose();
  expect(closed).toEqual(['factory', 'factory']);
});

test('the first 100 failures are kept, and the others are counted', async () => {
  const Bad = key('Bad');
  const scope = registry.createScope().register(Bad, (n) => n, { dispose: (n) => fail(new Error(`${n}`)) });
  for (let n = 0; n < 250; n++) scope.tryBuild(tuple(Bad, listOf(String)), n);
  const error = await rejectionOf(registry.dispose());
  expect([error.errors.length, error.errors[0].message]).toEqual([100, '0']);
  expect(error.message).toMatch(/^Cannot dispose 250 of 250:[^]*\n {2}and 150 more$/);
});
