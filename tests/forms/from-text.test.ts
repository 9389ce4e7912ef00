import { parse } from 'csv-parse/sync';
import * as lib from 'factory-registry';
import { Hono } from 'hono';
import { z } from 'zod';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError, fail } from '../support/errors';

const { build, field, fromText, listOf, model, objectOf, optional, pipe, withDefault } = lib;
const query = (token, text) => outcomeOf(fromText(token), new URLSearchParams(text));

describe('a key', () => {
  const Tags = objectOf({ tag: listOf(String) });

  test.each([
    ['tag=a', { tag: ['a'] }],
    ['tag=a&tag=b', { tag: ['a', 'b'] }],
    ['tag=&tag=b', { tag: ['b'] }],
    ['tag=&tag=', { tag: [] }],
    ['tag=', invalidAt(['tag'])],
  ])('for a list: %s', async (text, expected) => {
    expect(await query(Tags, text)).toEqual(expected);
  });

  test('keeps its empty items where their token takes that, and each issue its index', async () => {
    expect(await query(field('n', listOf(optional(Number))), 'n=1&n=&n=3')).toEqual([1, undefined, 3]);
    expect(await query(field('n', listOf(Number)), 'n=&n=1&n=x')).toEqual(invalidAt(['n', 2]));
  });

  test.each([String, Number, Boolean, Date, optional(String)])(
    'is an issue if it is repeated for one value %#',
    (token) => {
      const { issues } = buildError(() => build(fromText(field('a', token)), new URLSearchParams('a=1&a=1')));
      expect(issues).toEqual([
        { code: 'INVALID_INPUT', path: ['a'], message: expect.stringMatching(/got several values$/) },
      ]);
    },
  );

  test('named __proto__ is text', async () => {
    expect(JSON.stringify(await query(lib.recordOf(String), '__proto__=a&b='))).toBe('{"__proto__":"a"}');
  });
});

describe('"" is absent', () => {
  test('in the environment', () => {
    process.env.FROM_TEXT_PORT = '';
    const Settings = fromText(
      field(
        'FROM_TEXT_PORT',
        withDefault(Number, () => 8080),
      ),
    );
    expect(build(Settings, process.env)).toBe(8080);
    expect(process.env.FROM_TEXT_PORT).toBe('');
  });

  test('in a row of CSV, with or without headings', () => {
    const Named = objectOf({
      name: String,
      born: optional(Date),
      size: optional(Number),
      note: z.string().optional(),
    });
    expect(
      build(fromText(listOf(Named)), parse('name,born,size,note\nA,,,', { columns: true })),
    ).toStrictEqual([{ name: 'A' }]);
    const Row = tuple(field(0, String), ...[1, 2, 3].map((index) => field(index, optional(Number))));
    expect(build(fromText(Row), parse('A,,,')[0])).toEqual(['A', undefined, undefined, undefined]);
  });

  test('at any depth, and the input stays as it was', async () => {
    const input = Object.freeze({ a: Object.freeze({ rows: [Object.freeze({ n: '' })] }) });
    expect(
      await outcomeOf(fromText(field(['a', 'rows'], listOf(objectOf({ n: optional(Number) })))), input),
    ).toEqual([{}]);
  });

  test('and so missing where it is needed', () => {
    for (const token of [fromText(field('n', Number)), field('n', fromText(Number))])
      expect(buildError(() => build(token, { n: '' })).message).toContain('at n: the field is missing');
  });

  test('for exact, aliases, inherited and a tag', async () => {
    expect(await query(objectOf({}, { exact: true }), 'a=&b=1')).toEqual(invalidAt(['b']));
    expect(await query(field('a', String, { aliases: ['b'] }), 'a=&b=x')).toBe('x');
    const Row = fromText(lib.inherited('lang', String));
    expect(await outcomeOf(field('rows', listOf(Row)), { lang: 'de', rows: [{ lang: '' }] })).toEqual(['de']);
    expect(await query(lib.oneOf('type', { a: String }), 'type=')).toEqual({
      places: [['MISSING_TAG', 'type']],
    });
  });
});

test('Boolean also takes the words of forms and settings', async () => {
  const words = ['on', 'YES', '1', 'true', 'Off', 'no', '0', 'false'];
  expect(await outcomeOf(fromText(listOf(Boolean)), words)).toEqual(words.map((_, index) => index < 4));
  expect(await outcomeOf(fromText(Boolean), 'maybe')).toEqual(invalidAt([]));
});

test("its rules hold in a factory's parts, and nowhere beside it", async () => {
  const Flags = lib.key('Flags', (input, context) => context.build(listOf(Boolean), input));
  expect(await outcomeOf(fromText(Flags), 'on')).toEqual([true]);
  const Both = objectOf({
    a: fromText(Boolean),
    b: Boolean,
    c: listOf(String),
    d: listOf(String),
    e: String,
  });
  expect(await outcomeOf(Both, { a: 'on', b: 'on', c: 'x', d: [undefined], e: '' })).toEqual(
    invalidAt(['b'], ['c'], ['d', 0]),
  );
});

test('its rules hold for an inherited field, even if the input has no empty value', async () => {
  const token = objectOf({ on: lib.inherited('on', Boolean), tag: lib.inherited('tag', listOf(String)) });
  expect(await outcomeOf(fromText(token), { on: 'yes', tag: 'a' })).toEqual({ on: true, tag: ['a'] });
});

test('a schema gets the text', async () => {
  expect(await query(objectOf({ a: pipe(Number, z.int()), b: z.int() }), 'a=1&b=1')).toEqual(
    invalidAt(['b']),
  );
});

test('a header is found in any case', async () => {
  const token = objectOf({ 'X-Limit': Number, accept: String, 'If-Match': optional(String) });
  const headers = new Headers({ 'x-limit': '5', Accept: 'a', 'if-match': '' });
  expect(await outcomeOf(fromText(token), headers)).toEqual({ 'X-Limit': 5, accept: 'a' });
});

test('an instance with methods passes as it is', () => {
  const [date, url] = [
    new Date(0),
    new (class {
      #port = '1';
      note = '';
      get port() {
        return this.#port;
      }
    })(),
  ];
  expect(
    build(fromText(objectOf({ date: Date, url: field(['url', 'port'], Number) })), { date, url, a: '' }),
  ).toEqual({ date, url: 1 });
});

test('input that is cyclic, deep, shared or throws gets a clear answer', () => {
  const Link = objectOf({ next: optional(lib.lazy(() => fromText(Link))) });
  const cyclic = { a: '' };
  cyclic.next = cyclic;
  const deep = Array.from({ length: 100_000 }).reduce((next) => ({ next, a: '' }), {});
  for (const input of [cyclic, deep])
    expect(buildError(() => build(fromText(Link), input)).code).toBe('TOO_DEEP');
  const shared = Array.from({ length: 80 }).reduce((next) => ({ a: next, b: next, c: '' }), {});
  expect(build(fromText(objectOf({})), shared)).toEqual({});
  const throwing = {
    get a() {
      return fail(new Error('no'));
    },
  };
  expect(buildError(() => build(fromText(String), throwing)).message).toContain(
    'reading the input failed: no',
  );
});

test('its JSON Schema and its way back are those of the token', () => {
  class Search extends model({ q: String, page: optional(Number) }) {}
  expect(lib.registry.jsonSchemaFor(fromText(Search))).toEqual(lib.registry.jsonSchemaFor(Search));
  expect(lib.toPlain(fromText(Search), new Search({ q: 'a', page: 2 }))).toEqual({ q: 'a', page: 2 });
});

describe('through Hono', () => {
  const Upload = fromText(
    objectOf({
      public: withDefault(Boolean, () => false),
      until: optional(Date),
      scan: File,
      cover: optional(File),
      tag: withDefault(listOf(String), () => []),
    }),
  );
  const built = [];
  const app = new Hono()
    .post('/', async (c) => c.json(built.push(build(Upload, await c.req.formData()))))
    .post('/parsed', async (c) => c.json(built.push(build(Upload, await c.req.parseBody({ all: true })))))
    .get('/', (c) =>
      c.json(
        build(
          fromText(objectOf({ tag: listOf(String), page: optional(Number) })),
          new URL(c.req.url).searchParams,
        ),
      ),
    );

  test.each(['/', '/parsed'])(
    'a multipart form at %s has a ticked box, an empty date and a file',
    async (path) => {
      const body = new FormData();
      body.append('public', 'on');
      body.append('until', '');
      body.append('scan', new File(['ink'], 'leaf.txt'));
      body.append('cover', new File([], ''));
      body.append('tag', 'a');
      expect((await app.request(path, { method: 'POST', body })).status).toBe(200);
      const { scan, ...others } = built.pop();
      expect(others).toStrictEqual({ public: true, tag: ['a'] });
      expect([scan.name, await scan.text()]).toEqual(['leaf.txt', 'ink']);
    },
  );

  test('a query string', async () => {
    expect(await (await app.request('/?tag=a&page=')).json()).toEqual({ tag: ['a'] });
  });

  test('a File passes as it is, and text is no file', async () => {
    const scan = new File(['ink'], 'leaf.txt');
    expect(build(Upload, { scan }).scan).toBe(scan);
    expect(await outcomeOf(Upload, { scan: 'leaf.txt' })).toEqual(invalidAt(['scan']));
  });
});
