import * as lib from 'factory-registry';
import { delay, inject, injectable, injectAll } from 'tsyringe';
import { deferred, never, tick } from '../support/async';
import { buildError, fail, placesOf, rejectionOf } from '../support/errors';
import { closings, events, resource, serviceClass } from '../support/services';

const { construct, family, field, key, listOf, named, objectOf, pipe, Registry, service } = lib;

let registry, container, Db;
beforeEach(() => {
  registry = new Registry();
  container = registry.container;
  Db = serviceClass('Db');
});

describe('a service waits for a dependency', () => {
  const ways = {
    'in a list of services': () => construct(([db]) => ({ db }), [service(Db, { all: true })]),
    'that is optional': () => objectOf({ db: service(Db, { optional: true }) }),
    'in the schema of a factory': (From = key('From')) =>
      registry.register(From, (parts) => parts, { schema: objectOf({ db: service(Db) }) }) && From,
    'of a model': () => class extends lib.model({ db: service(Db) }) {},
    'of the items of a list': () =>
      pipe(
        () => [{}, {}],
        listOf(objectOf({ db: service(Db) })),
        ([first]) => first,
      ),
    'of a transient factory class': (From = key('From')) => {
      class Factory {
        constructor(readonly db) {}
        build = () => ({ db: this.db });
      }
      registry.register(From, Factory, { inject: [Db], lifetime: 'transient' });
      return From;
    },
    'behind @injectAll': () => {
      @injectable()
      class User {
        constructor(@injectAll('databases') [db]) {
          this.db = db;
        }
      }
      container.register('databases', { useToken: Db });
      return service(User);
    },
    'behind a useFactory that tsyringe resolves': () => {
      container.register('user', { useFactory: (from) => ({ db: from.createChildContainer().resolve(Db) }) });
      return service('user');
    },
  };
  test.each(Object.keys(ways))('%s', async (way) => {
    await registry.provide('app', { from: ways[way]() }).provide(Db).start({});
    expect(container.resolve('app').db).toBe(container.resolve(Db));
  });

  test('only of the variant that the configuration chooses', async () => {
    const Cache = family('Cache', 'type');
    registry.register(named(Cache, 'memory'), () => ({}));
    registry.register(named(Cache, 'sql'), objectOf({ db: service(Db) }));
    registry.provide('cache', { from: field('cache', Cache) }).provide(Db, { inject: ['cache'] });
    registry.validate();
    await registry.start({ cache: { type: 'memory' } });
    expect(container.resolve(Db).uses).toEqual([{}]);
  });

  test('but not for a resolve in a constructor, which runs once', async () => {
    const constructed = jest.fn(() => container.resolve(Db));
    class Orders {
      db = constructed();
    }
    container.registerSingleton(Orders);
    const error = await rejectionOf(
      registry
        .provide(serviceClass('Api'), { inject: [Orders] })
        .provide(Db)
        .start(),
    );
    expect(error.message).toMatch(/cannot make Api: .*Db has not started.*a resolve\(\) does not wait/);
    expect([constructed.mock.calls.length, events]).toEqual([1, ['start Db', 'close Db']]);
  });

  test('but not for delay(), which breaks a cycle', async () => {
    const Api = serviceClass('Api');
    await registry
      .provide(Db, { inject: [delay(() => Api)] })
      .provide(Api, { inject: [Db] })
      .start();
    expect(container.resolve(Db).uses[0].isStarted).toBe(true);
    await registry.dispose();
    expect(closings()).toEqual(['Api', 'Db']);
  });
});

describe('the input is checked first', () => {
  test('for every from, each issue once, with nothing opened and the registry unchanged', async () => {
    const Port = field('port', Number);
    registry.provide(Db).provide('a', { from: construct(resource, [Port]) });
    registry.provide('b', { from: construct(resource, [field('host', String), Port]) });
    expect(placesOf(await rejectionOf(registry.start({ port: 'x' })))).toEqual([
      ['INVALID_INPUT', 'port'],
      ['INVALID_INPUT', 'host'],
    ]);
    expect(events).toEqual([]);
    await registry.start({ port: 0, host: 'h' });
    expect([container.resolve('a').name, events]).toEqual([0, ['start Db']]);
  });

  test('and an issue that only the build finds has its path too', async () => {
    const Pool = key('Pool');
    registry.register(Pool, () => fail(new lib.InputError('no such host', { at: 'host' })));
    const error = await rejectionOf(registry.provide('db', { from: field('db', Pool) }).start({ db: {} }));
    expect([placesOf(error), error.isInputError]).toEqual([[['INVALID_INPUT', 'db', 'host']], true]);
  });
});

describe('when services fail', () => {
  test('the error names each with its cause, beyond 100, whatever the disposal does', async () => {
    const causes = Array.from({ length: 150 }, (_, n) => new Error(`outage ${n}`));
    causes.forEach((cause, n) => registry.provide(`s${n}`, { from: () => Promise.reject(cause) }));
    registry.provide(Db, { dispose: () => fail(new Error('stuck socket')) });
    const error = await rejectionOf(registry.start());
    expect(error.issues.map(({ cause }) => cause)).toEqual(causes);
    expect(error.issues[7].message).toBe('cannot start "s7": the function from failed: outage 7');
    expect((await rejectionOf(registry.dispose())).message).toContain('stuck socket');
  });

  test('a dependent is not created, even if its function catches the error', async () => {
    registry.provide('db', { from: () => fail(new Error('down')) });
    registry.provide('api', {
      from: (input, context) => context.buildAsync(service('db'), input).catch(() => resource('fallback')),
    });
    expect((await rejectionOf(registry.start())).issues).toHaveLength(1);
    expect(closings()).toEqual(['fallback']);
  });

  test('a from that gives nothing is named', async () => {
    const error = await rejectionOf(registry.provide('db', { from: async () => undefined }).start());
    expect(error.message).toContain('cannot start "db": from gave undefined');
  });

  test('a cycle names its provided and its ordinary members, in start and in validate', async () => {
    @injectable()
    class Orders {
      constructor(@inject('api') readonly api) {}
    }
    registry.provide(Db, { inject: [Orders] }).provide('api', { from: objectOf({ db: service(Db) }) });
    expect(buildError(() => registry.validate()).message).toContain('Db → Orders → "api" → Db');
    expect((await rejectionOf(registry.start({}))).message).toContain('"api" → Db → Orders → "api"');
  });
});

describe('an aborted start', () => {
  test('closes what has started without waiting for a service that ignores the signal', async () => {
    const [controller, late] = [new AbortController(), deferred()];
    registry.provide(Db).provide('slow', { from: () => late.promise, stop: () => events.push('stop slow') });
    const start = registry.provide(serviceClass('Api'), { inject: ['slow'] }).start({}, controller);
    while (!events.length) await tick();
    controller.abort(new Error('too slow'));
    const error = await rejectionOf(start);
    expect(error.issues).toMatchObject([
      { code: 'FACTORY_FAILED', message: '"slow" was still starting when start was aborted: too slow' },
    ]);
    await registry.dispose();
    expect((await rejectionOf(registry.dispose({ timeout: 1 }))).message).toContain('"slow" did not finish');
    late.resolve(resource('slow'));
    await tick();
    expect(events).toEqual(['start Db', 'close Db', 'stop slow', 'close slow']);
  });

  test("closes a late product once, by its registration's dispose", async () => {
    const [controller, late, Pool] = [new AbortController(), deferred(), key('Pool')];
    registry.register(Pool, () => (controller.abort(), late.promise), { dispose: (pool) => pool.dispose() });
    await rejectionOf(registry.provide('db', { from: Pool }).start({}, controller));
    late.resolve(resource('pool'));
    await registry.dispose({ timeout: 60_000 });
    expect(closings()).toEqual(['pool']);
  });

  test('is joined by a dispose with a timeout, which waits for the factories that are running', async () => {
    const [controller, late, Fast, Slow] = [new AbortController(), deferred(), key('Fast'), key('Slow')];
    registry.register(Fast, () => ({}), { dispose: tick });
    registry.register(Slow, () => (controller.abort(), late.promise), { dispose: (each) => each.dispose() });
    registry.provide('all', { from: construct(resource, [Fast, Slow]) });
    await rejectionOf(registry.start({}, controller));
    const disposal = registry.dispose({ timeout: 60_000 }).then(() => events.push('disposed'));
    for (let turn = 0; turn < 5; turn++) await tick();
    late.resolve(resource('slow'));
    await disposal;
    expect(events).toEqual(['close slow', 'disposed']);
  });

  test('creates nothing if the signal was already aborted', async () => {
    const error = await rejectionOf(registry.provide(Db).start({}, { signal: AbortSignal.abort('why') }));
    await tick();
    expect([error.code, error.cause, events]).toEqual(['FACTORY_FAILED', 'why', []]);
    expect(registry.tryBuild(String, '').error.code).toBe('DISPOSED');
  });

  test('is impossible once start has succeeded', async () => {
    const [controller, start] = [new AbortController(), jest.fn()];
    await registry.provide(serviceClass('Db', { start })).start({}, controller);
    controller.abort();
    await tick();
    expect([start.mock.calls[0][0].aborted, closings()]).toEqual([false, []]);
  });
});

describe('a further start', () => {
  test('creates only what has not started, and leaves the application open if it fails', async () => {
    const start = jest.fn().mockRejectedValueOnce(new Error('down'));
    await registry.provide(Db).start();
    await rejectionOf(registry.provide(serviceClass('Cache', { start }), { inject: [Db] }).start());
    await registry.start();
    expect(events).toEqual(['start Db', 'close Cache', 'start Cache']);
  });

  test('leaves the application open if it is aborted', async () => {
    const controller = new AbortController();
    await registry.provide(Db).start();
    await rejectionOf(
      registry.provide('slow', { from: () => (controller.abort(), never()) }).start({}, controller),
    );
    expect([container.resolve(Db).isStarted, closings()]).toEqual([true, []]);
  });

  test('waits for a concurrent start, which its own abort does not disturb', async () => {
    registry.provide(Db);
    const starts = [registry.start(), registry.start({}, { signal: AbortSignal.abort() }), registry.start()];
    await rejectionOf(starts[1]);
    await starts[2];
    expect(events).toEqual(['start Db']);
    await starts[0];
  });

  test('is refused once the registry is being disposed', async () => {
    const start = registry.provide(Db).start();
    await registry.dispose();
    expect([(await rejectionOf(start)).code, (await rejectionOf(registry.start())).code]).toEqual([
      'DISPOSED',
      'DISPOSED',
    ]);
    expect(events).toEqual([]);
  });
});

describe('dispose', () => {
  const Link = key('Link');
  const registerLink = (options) =>
    registry.register(Link, resource, {
      dispose: ({ name }) => events.push(`close link ${name}`),
      ...options,
    });

  test("closes a service's parts right after the service, and not with the other products", async () => {
    registerLink().provide(Db);
    const from = construct(() => resource('pool'), [service(Db), field('a', Link), field('b', Link)]);
    await registry
      .provide('pool', { from })
      .provide(serviceClass('Api'), { inject: ['pool'] })
      .start({ a: 'a', b: 'b' });
    registry.build(Link, 'product');
    await registry.dispose();
    expect(closings()).toEqual(['link product', 'Api', 'pool', 'link b', 'link a', 'Db']);
  });

  test.each([
    [
      "the option of provide, before the registration's",
      { dispose: () => events.push('close option') },
      'option',
    ],
    ["the registration's option, before the method", {}, 'link a'],
  ])('closes a service once, by %s', async (_name, options, expected) => {
    await registerLink()
      .provide('link', { from: Link, ...options })
      .start('a');
    await registry.dispose();
    expect(closings()).toEqual([expected]);
  });

  test('closes a wrapped product once', async () => {
    const Sink = family('Sink', 'type');
    registry.register(named(Sink, 'file'), () => resource('file'), { dispose: (file) => file.dispose() });
    registry.wrap(Sink, (inner) => pipe(inner, (sink) => ({ ...sink })));
    await registry.provide('sink', { from: Sink }).start({ type: 'file' });
    await registry.dispose();
    expect(closings()).toEqual(['file']);
  });

  test('closes equal primitive services separately, and uses Symbol.asyncDispose', async () => {
    for (const name of ['a', 'b'])
      registry.provide(name, { from: () => 0, dispose: () => events.push(`close ${name}`) });
    await registry.provide('c', { from: () => ({ [Symbol.asyncDispose]: resource('c').dispose }) }).start();
    expect(container.resolve('a')).toBe(0);
    await registry.dispose();
    expect(closings()).toEqual(['c', 'b', 'a']);
  });

  test("stops a scope's services first, and still builds and starts scopes meanwhile", async () => {
    const stop = async () => {
      await using request = registry.createScope();
      await request.provide(serviceClass('Transaction'), { inject: [Db] }).start();
      request.build(Link, 'of a request');
    };
    await registerLink()
      .provide(Db)
      .provide(serviceClass('Server', { stop }), { inject: [Db] })
      .start();
    await registry
      .createScope()
      .provide('job', { from: () => resource('job'), stop: () => events.push('stop job') })
      .start();
    await registry.dispose();
    expect(events.slice(2)).toEqual([
      'stop job',
      'start Transaction',
      'close link of a request',
      'close Transaction',
      'close job',
      'close Server',
      'close Db',
    ]);
  });

  test('does not call the method stop of a product of from', async () => {
    const stop = jest.fn();
    await registry.provide('timer', { from: () => ({ stop }) }).start();
    await registry.dispose();
    expect(stop).not.toHaveBeenCalled();
  });
});

test('a scope whose start fails is disposed, and its parent stays open', async () => {
  await registry.provide(Db).start();
  const scope = registry
    .createScope()
    .provide(serviceClass('Tx', { start: () => fail(1) }), { inject: [Db] });
  await rejectionOf(scope.start());
  expect([closings(), registry.build(service(Db), 0).isStarted]).toEqual([['Tx'], true]);
});

test.each(['forwards', 'backwards'])(
  'a chain of 10,000 services that is declared %s overflows no stack',
  async (order) => {
    const indexes = Array.from({ length: 10_000 }, (_, n) => n);
    for (const n of order === 'forwards' ? indexes : indexes.toReversed()) {
      const from = n ? construct((before) => before + 1, [service(`s${n - 1}`)]) : () => 0;
      registry.provide(`s${n}`, { from, dispose: (value) => events.push(value) });
    }
    registry.validate();
    await registry.start();
    await registry.dispose();
    expect(events).toEqual(indexes.toReversed());
  },
);

test('many services may listen to the signal without a warning from Node', async () => {
  const warned = jest.spyOn(process, 'emitWarning');
  for (let n = 0; n < 20; n++)
    registry.provide(serviceClass(`S${n}`, { start: (signal) => signal.addEventListener('abort', () => n) }));
  await registry.start();
  expect([events.length, warned.mock.calls]).toEqual([20, []]);
});
