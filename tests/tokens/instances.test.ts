import {
  attempt,
  builder,
  codec,
  construct,
  family,
  field,
  fromParts,
  fromText,
  inherited,
  InputError,
  instanceIn,
  instancesOf,
  key,
  lazy,
  listOf,
  model,
  named,
  nullable,
  objectOf,
  oneOf,
  optional,
  pipe,
  recordOf,
  refTo,
  Registry,
  responseSchemaFor,
  service,
  toPlain,
  withDefault,
  withId,
  writeOnly,
} from 'factory-registry';
import { deferred, tick } from '../support/async';
import { invalidAt, outcomeOf } from '../support/builds';
import { components, inputOf } from '../support/components';
import { buildError, fail, placesOf, registrationError, rejectionOf } from '../support/errors';
import { checkerFor, DRAFTS } from '../support/json-schema';

const Item = objectOf({ n: Number });
const Items = instancesOf('items', Item);
const Pick = instanceIn(Items);
const items = { a: { n: 1 }, b: { n: 2 } };
const messagesOf = (error) => error.issues.map(({ message }) => message);

describe("a collector's configuration", () => {
  const registry = new Registry({ strict: true });
  const opened: string[] = [];
  const [Receiver, Processor, Exporter] = ['Receiver', 'Processor', 'Exporter'].map((name) =>
    family(name, { tag: 'ownKey', separator: '/' }),
  );
  for (const [owner, name, entries] of [
    [Receiver, 'otlp', { port: withDefault(Number, 4317) }],
    [Processor, 'batch', { size: Number }],
    [Exporter, 'file', { path: String }],
    [Exporter, 'debug', {}],
  ])
    registry.register(named(owner, name), (settings, { path }) => (opened.push(path.at(-1)), settings), {
      schema: objectOf(entries, { exact: true }),
    });
  const receivers = instancesOf('receivers', Receiver, { onDemand: true });
  const processors = instancesOf('processors', Processor, { shared: false });
  const exporters = instancesOf('exporters', Exporter, { onDemand: true });
  const Pipeline = objectOf({
    receivers: listOf(instanceIn(receivers)),
    processors: listOf(instanceIn(processors)),
    exporters: listOf(instanceIn(exporters)),
  });
  const Config = objectOf(
    { receivers, processors, exporters, pipelines: recordOf(Pipeline) },
    { exact: true },
  );
  const input = {
    receivers: { otlp: null, 'otlp/internal': { port: 4319 } },
    processors: { batch: { size: 100 } },
    exporters: { 'file/audit': { path: 'a.log' }, debug: null },
    pipelines: {
      logs: { receivers: ['otlp'], processors: ['batch'], exporters: ['file/audit'] },
      traces: { receivers: ['otlp', 'otlp/internal'], processors: ['batch'], exporters: ['file/audit'] },
    },
  };
  beforeEach(() => (opened.length = 0));

  test('is built from declarations alone', () => {
    registry.validate();
    const { pipelines, ...sections } = registry.build(Config, input);
    expect(opened).toEqual(['otlp', 'batch', 'file/audit', 'otlp/internal', 'batch']);
    expect(sections).toStrictEqual({
      receivers: { otlp: { port: 4317 }, 'otlp/internal': { port: 4319 } },
      processors: {},
      exporters: { 'file/audit': { path: 'a.log' } },
    });
    expect(pipelines.logs.exporters[0]).toBe(pipelines.traces.exporters[0]);
    expect(pipelines.logs.processors[0]).not.toBe(pipelines.traces.processors[0]);
  });

  test('has the same issues in a build and in validateInput, in the order of the entries', async () => {
    const faulty = {
      ...input,
      processors: { batch: { size: 'x' } },
      exporters: { 'file/audt': { path: 'a' }, debug: { level: 1 } },
      extra: 1,
    };
    const { places } = invalidAt(
      ['processors', 'batch', 'size'],
      ['exporters', 'debug', 'level'],
      ['pipelines', 'logs', 'exporters', 0],
      ['pipelines', 'traces', 'exporters', 0],
      ['extra'],
    );
    await registry.validateInput(Config, input);
    const error = await rejectionOf(registry.validateInput(Config, faulty));
    expect([placesOf(error), opened]).toEqual([places, []]);
    expect(error.issues[2].message).toBe(
      'no entry of exporters has the id "file/audit". Did you mean "file/audt"?',
    );
    expect(await outcomeOf(Config, faulty, registry)).toEqual({ places });
  });

  test.each(DRAFTS)('has a JSON Schema for %s', (target) => {
    const passes = checkerFor(registry, Config, target);
    expect(
      [input, { pipelines: {} }, { pipelines: {}, exporters: null }].map((each) => passes(each)),
    ).not.toContain(false);
    expect(passes({ ...input, exporters: { fiel: { path: 'a' } } })).toBe(false);
    expect(passes({ ...input, exporters: { 'file/a': null } })).toBe(false);
    expect(passes({ pipelines: { a: { receivers: [{}], processors: [], exporters: [] } } })).toBe(false);
  });
});

describe('a section', () => {
  const Config = objectOf({ pick: optional(Pick), all: Items });

  test.each([{}, { items: null }, { items: {} }])('is empty in %j', async (input) => {
    expect(await outcomeOf(Config, input)).toStrictEqual({ all: {} });
  });

  test('takes a Map, numbers as ids, and the names of Object.prototype', async () => {
    expect((await outcomeOf(Config, { pick: 7, items: new Map([[7, { n: 1 }]]) })).pick).toEqual({ n: 1 });
    const input = JSON.parse('{ "pick": "__proto__", "items": { "__proto__": { "n": 1 } } }');
    const { pick, all } = new Registry().build(Config, input);
    expect(Object.entries(all)).toEqual([['__proto__', pick]]);
    expect(await outcomeOf(Config, { pick: 'constructor', items })).toEqual(invalidAt(['pick']));
  });

  test('that cannot be read has one issue, and its references add none', async () => {
    expect(await outcomeOf(Config, { pick: 'a', items: [] })).toEqual(invalidAt(['items']));
    const { places } = await outcomeOf(Config, { pick: 'a', items }, new Registry({ maxItems: 1 }));
    expect(places).toEqual([['TOO_LARGE', 'items']]);
    const input = Object.defineProperty({ pick: 'a' }, 'items', { get: () => fail(new Error('no')) });
    expect((await outcomeOf(Config, input)).places).toEqual([['FACTORY_FAILED', 'items']]);
    expect(await outcomeOf(Config, 'text')).toEqual(invalidAt([]));
  });

  test('is an entry of a model, with check and computed', async () => {
    class App extends model(
      { items: Items, main: Pick },
      {
        check: ({ main }) => main.n > 0,
        computed: { other: [Item, (_parts, context) => context.build(Pick, 'b')] },
      },
    ) {}
    const app = new Registry().build(App, { items, main: 'a' });
    expect([app.main, app.other]).toEqual([app.items.a, app.items.b]);
    expect(new Registry().build(fromParts(objectOf({ items: Items })), { items: app.items }).items).toBe(
      app.items,
    );
  });

  test('that is write-only is hidden, and its values are never quoted', () => {
    const Secret = objectOf({ pick: Pick, items: writeOnly(Items) });
    expect(Object.keys(new Registry().build(Secret, { pick: 'a', items }))).toEqual(['pick']);
    const error = buildError(() =>
      new Registry().build(Secret, { pick: 'a', items: { a: { n: 'hunter2' } } }),
    );
    expect([placesOf(error), error.message]).toEqual([
      [['INVALID_INPUT', 'items', 'a', 'n']],
      expect.not.stringContaining('hunter2'),
    ]);
  });

  test('is left out of a patch that lacks its field', async () => {
    const Patch = objectOf({ items: Items, pick: Pick }, { partial: true });
    expect(await outcomeOf(Patch, {})).toStrictEqual({});
    expect(await outcomeOf(Patch, { pick: 'a' })).toEqual(invalidAt(['pick']));
    expect(await outcomeOf(Patch, { pick: 'a', items })).toStrictEqual({ items, pick: { n: 1 } });
  });

  test('that is no entry of an object serves its own entries', () => {
    const { registry, Parts } = components();
    const input = inputOf({ 'sync/a': ['sync/b'], 'sync/b': [] });
    for (const token of [Parts, construct((parts) => parts, [Parts]), pipe(Parts, (parts) => parts)]) {
      const parts = registry.build(token, input);
      expect(parts['sync/a'].to[0]).toBe(parts['sync/b']);
    }
  });

  test('can be wrapped, and a wrapper that hides a failure does not hide why a user failed', () => {
    const registry = new Registry().wrap(Items, (inner) => pipe(attempt(inner), ({ ok }) => ({ ok })));
    expect(registry.build(Config, { pick: 'a', items })).toEqual({ pick: { n: 1 }, all: { ok: true } });
    const error = buildError(() => registry.build(Config, { pick: 'a', items: { a: {} } }));
    expect(placesOf(error)).toEqual([['INVALID_INPUT', 'items', 'a', 'n']]);
  });

  test('has entries that use inherited, withId and services', () => {
    class User extends model({ id: Number, zone: inherited('zone', String), db: service('db') }) {}
    const Users = instancesOf('users', withId(field('id', Number), User));
    const Team = objectOf({ lead: objectOf({ user: instanceIn(Users) }), ref: refTo(User), users: Users });
    const registry = new Registry();
    registry.container.registerInstance('db', 'the db');
    const input = { zone: 'outer', lead: { zone: 'inner', user: 'ada' }, ref: 1, users: { ada: { id: 1 } } };
    const { lead, ref } = registry.build(Team, input);
    expect([lead.user.zone, lead.user.db]).toEqual(['outer', 'the db']);
    expect(ref.value).toBe(lead.user);
  });

  test('reads a form', async () => {
    const form = new URLSearchParams('pick=7&items.a.n=1&items[7].n=2');
    expect(await outcomeOf(fromText(Config), form)).toEqual({
      pick: { n: 2 },
      all: { a: { n: 1 }, 7: { n: 2 } },
    });
  });
});

describe('a reference', () => {
  const through = (token, pick) => outcomeOf(objectOf({ pick: token, items: Items }), { pick, items });

  test.each([
    ['optional', optional(Pick), 'a'],
    ['nullable', nullable(Pick), 'a'],
    ['withDefault', withDefault(Pick, () => 0), 'a'],
    ['lazy', lazy(() => Pick), 'a'],
    ['pipe', pipe((id) => id.trim(), Pick), ' a '],
    ['codec', codec(Pick, { decode: (item) => item }), 'a'],
    ['attempt', pipe(attempt(Pick), ({ value }) => value), 'a'],
    ['recordOf', pipe(recordOf(Pick), ({ x }) => x), { x: 'a' }],
    ['construct', construct((item) => item, [field('id', Pick)]), { id: 'a' }],
    ['builder', builder(({ id }) => id).field('id', Pick), { id: 'a' }],
    ['oneOf', oneOf({ tag: 'onlyKey' }, { use: Pick }), { use: 'a' }],
    ['fromText', fromText(Pick), 'a'],
    ['inherited', construct((item) => item, [inherited('id', Pick)]), { id: 'a' }],
    ['a factory', key('Own', (id, context) => context.build(Pick, id)), 'a'],
  ])('works inside %s', async (_name, token, input) => {
    const { pick, items } = await through(token, input);
    expect([pick, pick]).toEqual([{ n: 1 }, items.a]);
    expect(pick).toBe(items.a);
  });

  test('needs an id', () => {
    const Config = objectOf({ items: Items, a: Pick, b: Pick });
    expect(messagesOf(buildError(() => new Registry().build(Config, { b: true })))).toEqual([
      'the field is missing',
      'expected a string or a number as the id, got true',
    ]);
  });

  test('searches several sections, and refuses an id that two of them have', () => {
    const More = instancesOf('more', String);
    const Config = objectOf({ items: Items, more: More, picks: listOf(instanceIn(Items, More, Items)) });
    const input = { items, more: { b: 'x', c: 'y' } };
    expect(new Registry().build(Config, { ...input, picks: ['a', 'c'] }).picks).toEqual([{ n: 1 }, 'y']);
    expect(buildError(() => new Registry().build(Config, { ...input, picks: ['b'] })).issues).toEqual([
      {
        code: 'INVALID_INPUT',
        path: ['picks', 0],
        message: 'the id "b" is ambiguous: each of items, more has it',
      },
    ]);
  });

  test('uses the nearest object that has its section, and not a setting of that name', async () => {
    const Inner = objectOf({ items: Items, pick: Pick });
    const Outer = objectOf({
      items: Items,
      inner: listOf(Inner),
      plain: objectOf({ items: String, pick: Pick }),
    });
    const inner = [{ items: { a: { n: 5 } }, pick: 'a' }];
    const built = await outcomeOf(Outer, { items, inner, plain: { items: 'x', pick: 'a' } });
    expect([built.inner[0].pick.n, built.plain.pick.n]).toEqual([5, 1]);
  });

  test('quotes an unknown id, unless quoteInput is off', () => {
    const Logins = instancesOf('logins', objectOf({ password: writeOnly(String) }));
    const Config = objectOf({ logins: Logins, pick: instanceIn(Logins) });
    const issueIn = (settings) =>
      buildError(() => new Registry(settings).build(Config, { pick: 'a\nb' })).issues[0];
    expect(issueIn({}).message).toBe('no entry of logins has the id "a\\nb"');
    expect(issueIn({ quoteInput: false }).message).toBe('no entry of logins has this id');
    expect(issueIn({ message: ({ reason }) => reason }).message).toBe('unknownId');
  });

  test('is refused outside its section, and deep inside an inherited field', () => {
    const alone = buildError(() => new Registry().build(Pick, 'a'));
    expect([alone.code, alone.message]).toEqual([
      'INVALID_TOKEN',
      expect.stringContaining('instanceIn(items) is used'),
    ]);
    const buildWith = (picks) =>
      new Registry().build(objectOf({ items: Items, picks }), { items, ids: ['a'] });
    expect(() => buildWith(inherited('ids', listOf(Pick)))).toThrow(/cannot be part of an inherited field/);
    expect(buildWith(pipe(inherited('ids', listOf(String)), listOf(Pick))).picks).toEqual([{ n: 1 }]);
  });

  test('is refused by toPlain, which writes a section alone', () => {
    const Config = objectOf({ items: Items, pick: optional(Pick) });
    expect(toPlain(Config, { items })).toEqual({ items });
    expect(() => toPlain(Config, { items, pick: items.a })).toThrow(/instanceIn\(items\) has no way back/);
    const { jsonSchema } = responseSchemaFor(Config)['~standard'];
    expect(
      jsonSchema.output({ target: 'openapi-3.0' }).properties.items.additionalProperties.required,
    ).toEqual(['n']);
  });

  test("has the output schema of its section's entries", () => {
    const passes = checkerFor(new Registry(), Pick, DRAFTS[0], 'output');
    expect([passes({ n: 1 }), passes('a')]).toEqual([true, false]);
  });

  test('lets validate and describe see the token of its section', () => {
    const registry = new Registry().register(key('Route'), instanceIn(instancesOf('lost', key('Lost'))));
    expect(() => registry.validate()).toThrow(/no factory is registered for Lost/);
    expect(registry.describe().tokens[0].uses).toEqual([{ id: 1, as: 'lost' }]);
  });
});

describe.each([
  ['sync', 'build'],
  ['direct', 'build'],
  ['direct', 'buildAsync'],
  ['async', 'buildAsync'],
  ['late', 'buildAsync'],
])('%s entries in %s', (kind, method) => {
  const id = (name) => `${kind}/${name}`;
  const graph = (uses, roots = []) =>
    inputOf(
      Object.fromEntries(Object.entries(uses).map(([name, to]) => [id(name), to.map(id)])),
      roots.map(id),
    );
  const run = async ({ registry, Config }, input) => registry[method](Config, input);

  test('are built once, before their users, and disposed after them', async () => {
    const app = components();
    const { parts, roots } = await run(app, graph({ a: ['b', 'c'], b: ['c'], c: [] }, ['c']));
    expect(Object.keys(parts)).toEqual(['a', 'b', 'c'].map(id));
    expect(new Set([parts[id('a')].to[1], parts[id('b')].to[0], roots[0], parts[id('c')]]).size).toBe(1);
    await app.registry.dispose();
    expect(app.log.join().replaceAll(id(''), '')).toBe('open c,open b,open a,close a,close b,close c');
  });

  test.each([{}, { onDemand: true }, { shared: false }])('report a cycle once, with %j', async (options) => {
    const input = graph({ a: ['b'], b: ['c'], c: ['a'], d: ['d'] }, ['a', 'd']);
    const { issues } = await rejectionOf(run(components(options), input));
    expect(issues.map(({ code, path, message }) => [code, path, message.replaceAll(id(''), '')])).toEqual([
      ['INVALID_INPUT', ['parts', id('c'), 'to', 0], 'the reference closes a cycle: a → b → c → a'],
      ['INVALID_INPUT', ['parts', id('d'), 'to', 0], 'the reference closes a cycle: d → d'],
    ]);
  });

  test.each([{}, { onDemand: true }, { shared: false }])(
    'add no issue for a failed entry, with %j',
    async (options) => {
      const app = components(options);
      const users = Array.from({ length: 150 }, (_, index) => id(index));
      const uses = Object.fromEntries(users.map((user) => [user, [id('ok'), 'broken']]));
      const error = await rejectionOf(
        run(app, inputOf({ ...uses, [id('ok')]: [], broken: [] }, [...users, 'lost'])),
      );
      expect(placesOf(error)).toEqual([
        ['FACTORY_FAILED', 'parts', 'broken'],
        ['INVALID_INPUT', 'roots', 150],
      ]);
      expect(app.log.filter((line) => line.startsWith('close'))).toHaveLength(app.log.length / 2);
    },
  );

  test('add nothing to maxDepth', async () => {
    const chain = Object.fromEntries(Array.from({ length: 60 }, (_, n) => [n, n < 59 ? [n + 1] : []]));
    expect(Object.keys((await run(components({}, { maxDepth: 6 }), graph(chain))).parts)).toHaveLength(60);
    expect((await rejectionOf(run(components({}, { maxDepth: 2 }), graph(chain)))).code).toBe('TOO_DEEP');
  });
});

describe('a long chain', () => {
  const chainOf = (kind, last = []) =>
    inputOf(
      Object.fromEntries(
        Array.from({ length: 10_000 }, (_, n) => [`${kind}/${n}`, n < 9_999 ? [`${kind}/${n + 1}`] : last]),
      ),
    );

  test.each(['sync', 'async', 'late'])('of %s entries is built in an async build', async (kind) => {
    const { registry, Config, log } = components();
    await registry.buildAsync(Config, chainOf(kind), { concurrency: 1 });
    expect([log.length, log[0], log.at(-1)]).toEqual([10_000, `open ${kind}/9999`, `open ${kind}/0`]);
  });

  test('that closes a cycle has one short issue', async () => {
    const { registry, Config } = components();
    const { issues } = await rejectionOf(registry.validateInput(Config, chainOf('sync', ['sync/0'])));
    expect(issues.map(({ path }) => path)).toEqual([['parts', 'sync/9999', 'to', 0]]);
    expect(issues[0].message).toMatch(/: sync\/0 → sync\/1 → .* → sync\/19 → … → sync\/0$/);
  });

  test('is TOO_DEEP in a synchronous build, which names the fix', () => {
    const { registry, Config } = components();
    const error = buildError(() => registry.build(Config, chainOf('sync')));
    expect([error.code, messagesOf(error)]).toEqual([
      'TOO_DEEP',
      [expect.stringContaining('Use buildAsync()')],
    ]);
  });
});

describe('ownership', () => {
  test('a user that fails inside an attempt does not dispose the entry', () => {
    const { registry, log, Parts } = components({ onDemand: true });
    const Config = objectOf({
      user: attempt(objectOf({ part: instanceIn(Parts), n: Number })),
      parts: Parts,
    });
    const { user, parts } = registry.build(Config, { ...inputOf({ sync: [] }), user: { part: 'sync' } });
    expect([user.ok, Object.keys(parts), log]).toEqual([false, ['sync'], ['open sync']]);
  });

  test("an attempt around a user does not hide the entry's issues, and one around the object does", () => {
    const { registry, log, Parts } = components({ onDemand: true });
    const Config = objectOf({ users: listOf(attempt(instanceIn(Parts))), parts: Parts });
    const { error } = registry.build(attempt(Config), {
      ...inputOf({ sync: [], broken: [] }),
      users: ['sync', 'broken'],
    });
    expect([placesOf(error), log]).toEqual([
      [['FACTORY_FAILED', 'parts', 'broken']],
      ['open sync', 'close sync'],
    ]);
  });

  describe.each([{}, { onDemand: true }, { shared: false }])(
    'with %j, a user that has ownsParts',
    (options) => {
      /** Returns the log of a build in which a `batch` has an entry and a part of its own, and the scope is disposed. */
      async function logOf(batch) {
        const { registry, log, Part, Parts } = components(options);
        const Batch = key('Batch');
        registry.register(Batch, batch, {
          schema: objectOf({ entry: instanceIn(Parts), sync: Part }),
          ownsParts: true,
          dispose: () => log.push('close batch with its part'),
        });
        await registry.buildAsync(objectOf({ user: attempt(Batch), parts: Parts }), {
          ...inputOf({ 'async/entry': [] }),
          user: { entry: 'async/entry', sync: {} },
        });
        log.push('dispose');
        await registry.dispose();
        return log.filter((line) => !line.startsWith('open'));
      }

      test('leaves the entry to the library, which closes it once, after the user', async () => {
        expect(await logOf((parts) => parts)).toEqual([
          'dispose',
          'close batch with its part',
          'close async/entry',
        ]);
      });

      test('loses its own part at once if it fails, and not the entry', async () => {
        const refuse = () => {
          throw new InputError('refused');
        };
        expect(await logOf(refuse)).toEqual(['close sync', 'dispose', 'close async/entry']);
      });
    },
  );

  test('an abort closes the entries that are built, and those that arrive later', async () => {
    const { registry, log, Config, Part } = components();
    const [slow, controller] = [deferred(), new AbortController()];
    registry.register(named(Part, 'slow'), () => slow.promise, { dispose: () => log.push('close slow') });
    const input = inputOf({ 'sync/user': ['slow', 'sync/a'], slow: [], 'sync/a': [] });
    const building = registry.buildAsync(Config, input, { signal: controller.signal });
    controller.abort('stop');
    expect(await rejectionOf(building)).toBe('stop');
    slow.resolve({});
    await tick();
    expect(log).toEqual(['open sync/a', 'close sync/a', 'close slow']);
  });
});

describe('onDemand', () => {
  test('checks an entry that only an unused entry refers to, and builds neither', async () => {
    const { registry, log, Config } = components({ onDemand: true });
    const input = inputOf({ 'sync/a': ['broken', 'sync/c'], broken: [], 'sync/c': [] }, ['sync/c']);
    expect(Object.keys(registry.build(Config, input).parts)).toEqual(['sync/c']);
    expect(log).toEqual(['open sync/c']);
    input.parts.broken.to = ['lost'];
    expect(await outcomeOf(Config, input, registry)).toEqual(invalidAt(['parts', 'broken', 'to', 0]));
  });

  test('builds an entry that a computed value asks for, and reports its failure', () => {
    const { registry, Parts } = components({ onDemand: true });
    const part = [Item, ({ id }, context) => context.build(instanceIn(Parts), id)];
    const Config = objectOf({ parts: Parts, id: String }, { computed: { part } });
    const input = inputOf({ sync: [], 'sync/b': ['broken'], broken: [] });
    expect(registry.build(Config, { ...input, id: 'sync' }).part.id).toBe('sync');
    const error = buildError(() => registry.build(Config, { ...input, id: 'sync/b' }));
    expect(placesOf(error)).toEqual([['FACTORY_FAILED', 'parts', 'broken']]);
  });
});

test('entries that are not shared cannot multiply beyond maxItems', () => {
  const { registry, Config } = components({ shared: false }, { maxItems: 1_000 });
  const uses = Array.from({ length: 40 }, (_, n) => [
    `sync/${n}`,
    n ? [`sync/${n - 1}`, `sync/${n - 1}`] : [],
  ]);
  expect(buildError(() => registry.build(Config, inputOf(Object.fromEntries(uses), ['sync/39']))).code).toBe(
    'TOO_LARGE',
  );
});

test('a synchronous request for an async entry fails with ASYNC_FACTORY', async () => {
  const { registry, Config } = components();
  const input = inputOf({ direct: ['async'], async: [] });
  expect(placesOf(await rejectionOf(registry.buildAsync(Config, input)))).toEqual([
    ['ASYNC_FACTORY', 'parts', 'direct', 'to', 0],
  ]);
  expect(placesOf(buildError(() => registry.build(Config, input)))).toEqual([
    ['ASYNC_FACTORY', 'parts', 'async'],
  ]);
});

test('a cycle through the section of an inner object is found', async () => {
  const Outer = instancesOf(
    'outer',
    lazy(() => objectOf({ inner: instancesOf('inner', Slow) })),
  );
  const Slow = pipe(
    async (id) => id,
    lazy(() => instanceIn(Outer)),
  );
  const input = { outer: { a: { inner: { x: 'b' } }, b: { inner: { y: 'a' } } } };
  const error = await rejectionOf(new Registry().buildAsync(objectOf({ outer: Outer }), input));
  expect(messagesOf(error)).toEqual(['the reference closes a cycle: a → b → a']);
});

test.each([
  [() => instancesOf(['a'], Item), /expected a field name/],
  [() => instancesOf('a', undefined), /circular import/],
  [() => instancesOf('a', Item, { lazy: true }), /no option "lazy"/],
  [() => instancesOf('a', Item, { shared: 'no' }), /shared must be true or false/],
  [() => instanceIn(), /at least one section/],
  [() => instanceIn(recordOf(Item)), /expected a section from instancesOf/],
  [() => objectOf({ items: optional(Items) }), /an absent section is empty/],
])('a wrong argument is refused (%#)', (make, message) => {
  expect(registrationError(make).message).toMatch(message);
});
