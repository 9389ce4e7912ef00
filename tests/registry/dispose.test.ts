import * as lib from 'factory-registry';
import { z } from 'zod';
import { collect, deferred, never, tick } from '../support/async';
import { tuple } from '../support/builds';
import { buildError, fail, rejectionOf } from '../support/errors';

const { attempt, family, field, key, listOf, named, objectOf, pipe, Registry } = lib;

const [Link, Slow] = [key('Link'), key('Slow')];
const open = (name) => (name === 'bad' ? fail(new lib.InputError('refused')) : { name });

let closed, registry, scope;
const close = ({ name }) => void closed.push(name);
const closeSlowly = async (product) => close(await tick().then(() => product));
beforeEach(() => {
  closed = [];
  registry = new Registry().register(Link, open, { dispose: close });
  registry.register(Slow, async (name) => open(await name), { dispose: closeSlowly });
  scope = registry.createScope();
});

describe('a scope', () => {
  test('disposes its own products newest first, awaits each, and then disposes its factories', async () => {
    class Factory {
      build = open;
      dispose = () => closed.push('factory');
    }
    const Made = key('Made');
    registry.register(Made, Factory, { dispose: close }).build(Link, 'of the root');
    scope.build(Made, 'a');
    await scope.buildAsync(Slow, 'b');
    scope.build(listOf(Link), ['c', 'd']);
    expect(closed).toEqual([]);
    await Promise.all([scope.dispose(), scope.dispose()]);
    expect(closed).toEqual(['d', 'c', 'b', 'a', 'factory']);
  });

  test('owns the product of a singleton factory, and of a registration that was removed', async () => {
    registry.register(
      Link,
      class {
        build = open;
      },
      { dispose: close, lifetime: 'singleton', replace: true },
    );
    scope.build(Link, 'a');
    registry.unregister(Link);
    await scope.dispose();
    expect(closed).toEqual(['a']);
  });

  test('reports the failures of products and services in one error', async () => {
    const [first, second, third] = ['early', 'late', 'service'].map((text) => new Error(text));
    const Stuck = key('Stuck');
    class Pool {
      dispose = () => fail(third);
    }
    scope.register(Stuck, (thrown) => thrown, { dispose: (thrown) => Promise.reject(thrown) });
    expect((await rejectionOf(scope.buildAsync(tuple(Stuck, Number), first))).code).toBe('INVALID_INPUT');
    scope.build(tuple(field(0, Link), field(1, Stuck), lib.service(Pool)), ['a', second]);
    expect(await rejectionOf(scope.dispose())).toMatchObject({
      errors: [first, second, third],
      message: 'Cannot dispose 3 of 4:\n  Stuck: early\n  Stuck: late\n  Pool: service',
    });
    await scope.dispose();
    expect(closed).toEqual(['a']);
  });

  test('disposes a product that arrives after the scope, and reports a failure at the next call', async () => {
    const arrival = deferred();
    scope.register(Slow, async () => open(await arrival.promise), {
      dispose: (link) => fail(new Error(`${close(link)}`)),
    });
    const building = rejectionOf(scope.buildAsync(Slow, 0));
    await scope.dispose();
    arrival.resolve('late');
    expect([(await building).code, closed]).toEqual(['DISPOSED', ['late']]);
    expect((await rejectionOf(scope.dispose())).errors).toHaveLength(1);
  });
});

describe('a failure disposes at once what the caller never gets, for', () => {
  afterEach(async () => {
    const before = [...closed];
    await scope.dispose();
    expect(closed.slice(before.length).filter((name) => !name.startsWith('kept'))).toEqual([]);
    expect(new Set(closed).size).toBe(closed.length);
  });

  test('a sync build', () => {
    scope.build(Link, 'kept');
    expect(buildError(() => scope.build(listOf(Link), ['a', 'bad', 'b'])).path).toEqual([1]);
    expect(closed).toEqual(['b', 'a']);
  });

  test('an async build, which waits before it rejects', async () => {
    await rejectionOf(scope.buildAsync(listOf(Slow), ['a', 'bad', 'b']));
    expect(closed).toEqual(['b', 'a']);
  });

  test('a wrapper, a check or a reference that fails after the product was made', () => {
    class Stop {}
    scope.tryBuild(objectOf({ link: Link }, { check: () => false }), { link: 'a' });
    scope.tryBuild(tuple(Link, lib.refTo(Stop)), 'b');
    scope.wrap(Link, (inner) => pipe(inner, Number)).tryBuild(Link, 'c');
    expect(closed).toEqual(['a', 'b', 'c']);
  });

  test('an attempt, but not its siblings or a field that they inherit', () => {
    const item = objectOf({ shared: lib.inherited('shared', Link), links: listOf(Link) });
    const items = [{ links: ['a', 'bad'] }, { links: ['kept'] }];
    scope.build(field('items', listOf(attempt(item))), { shared: 'kept too', items });
    expect(closed).toEqual(['a']);
  });

  test('a part whose failure a factory catches, before that factory goes on', async () => {
    const retrying = key('Retrying', (_input, context) =>
      context.buildAsync(listOf(Slow), ['a', 'bad']).catch(() => {
        buildError(() => context.build(listOf(Link), ['b', 'bad']));
        return [...closed];
      }),
    );
    expect(await scope.buildAsync(retrying, 0)).toEqual(['a', 'b']);
  });

  test.each([
    ['the build', (token) => token],
    ['an attempt', attempt],
  ])('a part that is still running when %s fails', async (_name, around) => {
    const arrival = deferred();
    const both = key('Both', (_input, context) =>
      Promise.all([context.buildAsync(Slow, 'bad'), context.buildAsync(Slow, arrival.promise)]),
    );
    await scope.buildAsync(around(both), 0).catch(() => undefined);
    arrival.resolve('late');
    await tick().then(tick);
    expect(closed).toEqual(['late']);
  });

  test('an async factory in a sync build', async () => {
    expect(buildError(() => scope.build(Slow, 'a')).code).toBe('ASYNC_FACTORY');
    await tick().then(tick);
    expect(closed).toEqual(['a']);
  });

  test('a product that strict mode refuses', async () => {
    class Socket {}
    scope.configure({ strict: true }).register(Socket, open, { dispose: close });
    expect(buildError(() => scope.build(Socket, 'a')).message).toContain('an instance of Socket');
    await tick();
    expect(closed).toEqual(['a']);
  });

  test('input that is too deep for the stack', () => {
    const endless = key('Endless', (n, context) => [
      context.build(Link, `n${n}`),
      context.build(endless, n + 1),
    ]);
    expect(scope.configure({ maxDepth: Infinity }).tryBuild(endless, 0).error.code).toBe('TOO_DEEP');
    expect(closed.at(-1)).toBe('n0');
  });

  test('a failed item of a stream, and the items that were built ahead of a break', async () => {
    const seen = [];
    const onError = () => seen.push([...closed]);
    await collect(scope.buildEach(listOf(Slow), [['kept'], ['a', 'bad']], { onError }));
    for await (const link of scope.buildEach(Link, ['kept too', 'b', 'c'])) if (link) break;
    expect([seen, closed]).toEqual([[['a']], ['a', 'b', 'c']]);
  });

  test('an abort, which does not wait for a disposal', async () => {
    const [controller, arrival] = [new AbortController(), deferred()];
    const Stuck = key('Stuck');
    const stuck = registry.createScope().register(Stuck, open, { dispose: (link) => (close(link), never()) });
    const { signal } = controller;
    const failed = rejectionOf(stuck.buildAsync(listOf(Stuck), ['a', 'bad'], { signal }));
    const running = rejectionOf(
      stuck.buildAsync(tuple(field(0, Stuck), field(1, Slow)), ['b', arrival.promise], { signal }),
    );
    controller.abort('stop');
    expect([(await failed).code, await running, closed]).toEqual(['INVALID_INPUT', 'stop', ['a', 'b']]);
    arrival.resolve('late');
    await tick().then(tick);
    expect(closed).toEqual(['a', 'b', 'late']);
  });
});

describe('after an abort', () => {
  class Base {
    constructor(readonly name) {}
  }
  class Sub extends Base {}
  const openLater = async (name) => new Sub(await tick().then(() => name));

  async function abortedBuild(token, input) {
    const controller = new AbortController();
    const building = rejectionOf(scope.buildAsync(token, input, { signal: controller.signal }));
    controller.abort();
    await building.then(tick).then(tick);
  }

  test.each([
    ['a construct', lib.construct(openLater, [String]), ['a']],
    ['the last step of a pipe', pipe(String, openLater), ['a']],
    ['an earlier step of a pipe, whose result is no product', pipe(openLater, () => open('b')), []],
  ])('the option applies to the late result of %s', async (_name, source, expected) => {
    scope.register(Base, source, { dispose: close });
    await abortedBuild(Base, 'a');
    expect(closed).toEqual(expected);
  });

  test("a family's option applies to a late variant", async () => {
    scope.register(
      Base,
      lib.subtypeOf(Base, () => 'sub'),
      { dispose: close },
    );
    scope.register(Sub, openLater, { tag: 'sub', schema: z.string() });
    await abortedBuild(Base, 'a');
    expect(closed).toEqual(['a']);
  });
});

describe('a product is disposed once', () => {
  test.each([[{ name: 'a' }], [7]])(
    'by the innermost function, if it is %p and its family has the option',
    async (product) => {
      const [Sink, Outer] = [family('Sink', 'type'), key('Outer')];
      const [inner, outer] = [jest.fn(), jest.fn()];
      scope
        .register(named(Sink, 'own'), () => product, { dispose: inner })
        .register(named(Sink, 'plain'), () => 'plain');
      scope
        .register(Outer, Sink, { dispose: outer })
        .build(listOf(Outer), [{ type: 'own' }, { type: 'plain' }]);
      await scope.dispose();
      expect([inner.mock.calls, outer.mock.calls]).toEqual([[[product]], [['plain']]]);
    },
  );

  test('if a factory returns it again, and not while an earlier caller holds it', async () => {
    const shared = open('shared');
    scope.register(Link, () => shared, { dispose: close }).build(listOf(Link), [1, 2]);
    expect([scope.tryBuild(tuple(Link, Number), 'x').ok, closed]).toEqual([false, []]);
    await scope.dispose();
    expect(closed).toEqual(['shared']);
  });
});

test('every decorator takes the option', async () => {
  const options = { registry: scope, dispose: close };
  @lib.factory(Link, options)
  class Factory {
    build = open;
  }
  @lib.builtFrom([field('name', String)], options)
  class Built {
    constructor(readonly name) {}
  }
  @lib.discriminator('name', options)
  class Shape extends lib.model({ name: String }) {}
  @lib.variant('plain', { registry: scope })
  class Plain extends Shape {}
  @lib.variant('own', options)
  class Own extends Shape {}
  scope.build(tuple(field('name', Link), Built, Shape), { name: 'plain' });
  scope.build(Own, { name: 'own' });
  await scope.dispose();
  expect(closed).toEqual(['own', 'plain', 'plain', 'plain']);
});

test('an option that is no function is refused', () => {
  expect(() => scope.register(key('Other'), open, { dispose: true })).toThrow(
    /dispose must be a function such as/,
  );
});
