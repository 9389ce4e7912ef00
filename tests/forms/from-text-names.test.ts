import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { z as z3 } from 'zod3';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError } from '../support/errors';

const {
  build,
  field,
  fromText,
  inherited,
  key,
  listOf,
  model,
  nullable,
  objectOf,
  oneOf,
  optional,
  pipe,
  recordOf,
} = lib;

/** Returns what Fastify's parsers give: an object with no prototype, and an array for a repeated name. */
function flat(params) {
  const object = Object.create(null);
  for (const [name, value] of params) object[name] = name in object ? [object[name], value].flat() : value;
  return object;
}

/** Returns the outcome of a query string. Each kind of form must give the same outcome. */
async function form(token, text) {
  const params = new URLSearchParams(text);
  const data = new FormData();
  for (const [name, value] of params) data.append(name, value);
  const outcome = await outcomeOf(fromText(token), params);
  for (const input of [data, Object.freeze(flat(params))])
    expect(await outcomeOf(fromText(token), input)).toEqual(outcome);
  return outcome;
}

const issuesOf = (token, text) => buildError(() => build(fromText(token), new URLSearchParams(text))).issues;

const Address = objectOf({ city: String, zip: optional(Number) });
const Item = objectOf({ sku: String, n: optional(Number) });
const entries = { to: optional(Address), items: optional(listOf(Item)), tags: optional(listOf(String)) };
const Order = objectOf(entries);

describe('nested names', () => {
  test.each([
    ['to.city=Ulm&to[zip]=89073', { to: { city: 'Ulm', zip: 89073 } }],
    ['items[0].sku=a&items[0][n]=1&items.1.sku=b', { items: [{ sku: 'a', n: 1 }, { sku: 'b' }] }],
    ['tags[]=a', { tags: ['a'] }],
    ['tags[]=a&tags[]=&tags[]=b', { tags: ['a', 'b'] }],
    ['tags=&tags[]=a', { tags: ['a'] }],
    ['tags[10]=c&tags[9]=b&tags[01]=a&tags[1766564548000]=d', { tags: ['a', 'b', 'c', 'd'] }],
    ['items.sku=a', { items: [{ sku: 'a' }] }],
    ['to.city=&to.zip=&tags[]=', {}],
    ['items[0].sku=&items[0].n=&items[1].sku=b', { items: [{ sku: 'b' }] }],
    ['items[7].sku=a&items[7].n=x&items[3].n=1', invalidAt(['items', 3, 'sku'], ['items', 7, 'n'])],
    ['to.city.name=Ulm', invalidAt(['to', 'city'])],
    ['to[]=Ulm', invalidAt(['to'])],
  ])('are read from %s', async (text, expected) => {
    expect(await form(Order, text)).toEqual(expected);
  });

  test('keep an empty item if its token takes an absent value', async () => {
    expect(await form(field('n', listOf(optional(Number))), 'n[0]=1&n[2]=&n[5]=3')).toEqual([
      1,
      undefined,
      3,
    ]);
  });

  test('make a list of lists, and a list at the top', async () => {
    expect(await form(field('m', listOf(listOf(Number))), 'm[1][]=3&m[0][1]=2&m[0][0]=1')).toEqual([
      [1, 2],
      [3],
    ]);
    expect(await form(listOf(Item), '[4].sku=b&2[sku]=a')).toEqual([{ sku: 'a' }, { sku: 'b' }]);
  });

  test('keep their numbers as the keys of a dictionary and as the indexes of fields', async () => {
    expect(await form(field('n', recordOf(Number)), 'n[17]=2&n[4]=1&n[a.b]=3')).toEqual({
      4: 1,
      17: 2,
      'a.b': 3,
    });
    const Row = tuple(...[0, 1, 2].map((index) => field(['row', index], optional(String))));
    expect(await form(Row, 'row[0]=a&row[2]=c')).toEqual(['a', undefined, 'c']);
  });

  test('make the objects of a dictionary', async () => {
    expect(await form(recordOf(Address), 'home.city=Ulm')).toEqual({ home: { city: 'Ulm' } });
  });

  test.each([
    ['an object', objectOf({ n: optional(Number) }), { n: 1 }],
    ['an empty object', recordOf(Number), {}],
    ['a list of objects', listOf(objectOf({ n: Number })), [{ n: 1 }]],
    ['an empty list', listOf(objectOf({ n: Number })), []],
    ['a tuple', tuple(field(0, Number), field(1, Number)), [1, 2]],
    ['null', nullable(objectOf({ n: Number })), null],
  ])('are whole keys of a dictionary if the value is already %s', (_name, token, value) => {
    const data = { 'example.com': value, 'a[0]': value };
    expect(build(fromText(recordOf(token)), data)).toEqual(data);
    expect(build(fromText(field('hosts', recordOf(token))), { hosts: data })).toEqual(data);
  });

  test('are split for a dictionary if the value is a repeated field', async () => {
    const token = recordOf(objectOf({ tags: listOf(String) }));
    expect(await form(token, 'home.tags=a&home.tags=b')).toEqual({ home: { tags: ['a', 'b'] } });
  });

  test('hold files', () => {
    const [data, scan] = [new FormData(), new File(['ink'], 'leaf.txt')];
    data.append('pages[0].scan', new File([], ''));
    data.append('pages[1].scan', scan);
    data.append('more[]', scan);
    const built = build(
      fromText(objectOf({ pages: listOf(objectOf({ scan: File })), more: listOf(File) })),
      data,
    );
    expect([...built.pages.map((page) => page.scan.name), built.more[0].name]).toEqual([
      'leaf.txt',
      'leaf.txt',
    ]);
  });

  test('are read in each row of a table', async () => {
    expect(await outcomeOf(fromText(listOf(Order)), [{ 'to.city': 'Ulm' }, { 'to.city': '' }])).toEqual([
      { to: { city: 'Ulm' } },
      {},
    ]);
  });

  test('are not read outside fromText', async () => {
    const Both = objectOf({ a: fromText(Order), b: Order, c: listOf(String) });
    const input = { 'to.city': 'Ulm' };
    expect(await outcomeOf(Both, { a: input, b: input, c: [] })).toEqual({
      a: { to: { city: 'Ulm' } },
      b: {},
      c: [],
    });
    expect(await outcomeOf(Both, { a: input, b: input, c: { 0: 'a' } })).toEqual(invalidAt(['c']));
  });
});

describe('what qs gives', () => {
  test('is a list if all keys are indexes', async () => {
    const items = { 100: { sku: 'b' }, 21: { sku: 'a' } };
    expect(await outcomeOf(fromText(Order), { items })).toEqual({ items: [{ sku: 'a' }, { sku: 'b' }] });
    expect(await outcomeOf(fromText(Order), { items: { ...items, 30: { n: '1' } } })).toEqual(
      invalidAt(['items', 30, 'sku']),
    );
    expect(await outcomeOf(fromText(z.object({ a: z.array(z.string()) })), { a: { 25: 'x' } })).toEqual({
      a: ['x'],
    });
    const Copied = pipe((input) => ({ ...input }), listOf(Number));
    expect(await outcomeOf(fromText(Copied), { 30: '2', 21: '1' })).toEqual([1, 2]);
    expect(await outcomeOf(fromText(Copied), { 30: 'x' })).toEqual(invalidAt([30]));
  });

  test('is merged with the names that qs left flat', async () => {
    expect(
      await outcomeOf(fromText(Order), { to: { city: 'Ulm' }, 'to.zip': '1', items: { '[0][sku]': 'a' } }),
    ).toEqual({ to: { city: 'Ulm', zip: 1 }, items: [{ sku: 'a' }] });
  });

  test('is read past the depth limit of qs', async () => {
    const input = { a: { b: { '[city]': 'Ulm' } } };
    expect(await outcomeOf(fromText(field(['a', 'b'], Address)), input)).toEqual({ city: 'Ulm' });
  });

  test('is refused if items and fields are mixed', async () => {
    expect(await outcomeOf(fromText(Order), { items: { 0: { sku: 'a' }, sku: 'b' } })).toEqual(
      invalidAt(['items']),
    );
  });
});

describe('a name that is read as it stands', () => {
  test.each([
    ['a field', field('hub.mode', String), 'x'],
    ['a field beside the plain name', tuple(field('hub', String), field('hub.mode', String)), ['h', 'x']],
    ['a list', field('tags[]', listOf(String)), ['a', 'b']],
    [
      'an entry',
      objectOf({ 'hub.mode': String, 'a.b': String, a: optional(Address) }),
      { 'hub.mode': 'x', 'a.b': '1' },
    ],
    ['an alias', field('tags', listOf(String), { aliases: ['tags[]'] }), ['a', 'b']],
    ['inherited', field('hub', inherited('a.b', Number)), 1],
    ['a tag', oneOf('hub.mode', { x: field('a.b', Number) }), 1],
    ['zod', z.object({ 'a.b': z.string(), a: z.string().optional() }), { 'a.b': '1' }],
    ['valibot', v.object({ 'hub.mode': v.string(), a: v.optional(v.string()) }), { 'hub.mode': 'x' }],
    [
      'zod 3',
      z3.object({ 'hub.mode': z3.string(), a: z3.string().optional() }).refine(Boolean),
      { 'hub.mode': 'x' },
    ],
    [
      'a factory',
      key('Keys', (input) => [input['a.b'], ...Object.keys(input)]),
      ['1', 'hub', 'hub.mode', 'tags[]', 'a.b'],
    ],
    ['a function', pipe((input) => input['a.b'], Number), 1],
    [
      'a dictionary',
      recordOf(listOf(String)),
      { hub: ['h'], 'hub.mode': ['x'], 'tags[]': ['a', 'b'], 'a.b': ['1'] },
    ],
    ['a scalar that has only its first step', objectOf({ a: optional(String), hub: String }), { hub: 'h' }],
  ])('keeps working for %s', async (_name, token, expected) => {
    expect(await form(token, 'hub=h&hub.mode=x&tags[]=a&tags[]=b&a.b=1')).toEqual(expected);
  });

  test('is found inside a nested name', async () => {
    expect(await form(field('sub', field('hub.mode', String)), 'sub.hub.mode=x')).toBe('x');
    expect(await form(field('sub', field('hub.mode', String)), 'sub[hub.mode]=x')).toBe('x');
  });

  test('reaches a dictionary and a factory beside a nested object', async () => {
    const Both = objectOf({ to: Address, all: field([], recordOf(String)) });
    expect(await form(Both, 'to=&to.city=Ulm')).toEqual({ to: { city: 'Ulm' }, all: { 'to.city': 'Ulm' } });
    const Read = objectOf({
      to: Address,
      raw: field(
        [],
        key('Raw', (input) => input['to.city']),
      ),
    });
    expect(await form(Read, 'to.city=Ulm')).toEqual({ to: { city: 'Ulm' }, raw: 'Ulm' });
  });

  test.each([['kind'], [(input) => input.kind]])(
    'depends on the variant that is chosen by %p',
    async (by) => {
      const token = oneOf(by, { flat: field('to.city', String), nested: field('to', Address) });
      expect(await form(token, 'kind=flat&to.city=Ulm')).toBe('Ulm');
      expect(await form(token, 'kind=nested&to.city=Ulm')).toEqual({ city: 'Ulm' });
    },
  );

  test('may be malformed, or a header', async () => {
    expect(await form(recordOf(Address), 'a..b=1&a[b=1&a.=1')).toEqual(invalidAt(['a..b'], ['a[b'], ['a.']));
    expect(await outcomeOf(fromText(field('A.b', String)), new Headers({ 'a.b': 'x' }))).toBe('x');
  });
});

describe('names that conflict', () => {
  test.each([
    ['to=1&to.city=Ulm', ['to'], '"to" and "to.city" conflict: a value cannot also have parts'],
    ['to.city=Ulm&to.city.x=1', ['to', 'city'], 'a value cannot also have parts'],
    ['tags=a&tags[]=b', ['tags'], 'a value cannot also have parts'],
    ['tags[0]=x&tags[]=y', ['tags'], 'give an index to every item or to none'],
    ['tags[0]=x&tags[00]=y', ['tags'], 'spell one index in two ways'],
    ['tags[0]=x&tags[b]=y', ['tags'], 'a list cannot also have fields'],
    ['tags[0]=x&tags[0]=y', ['tags', 0], 'got several values'],
    ['to.city=1&to[city]=2', ['to', 'city'], 'got several values'],
    ['items[].sku=a&items[].n=1', ['items'], 'Put an index in the []'],
    ['items[-1].sku=a', ['items'], 'expected an index in the name "items[-1].sku"'],
  ])('are an issue: %s', (text, path, message) => {
    expect(issuesOf(Order, text)).toEqual([
      { code: 'INVALID_INPUT', path, message: expect.stringContaining(message) },
    ]);
  });

  test('are harmless if no token reads them', async () => {
    expect(await form(Order, 'x=1&x.y=2&x[]=3&to.city=Ulm&to.x=1&to.x.y=2')).toEqual({ to: { city: 'Ulm' } });
  });

  test('are an issue for a factory only if it reads the nested value', async () => {
    const text = 'a.b=1&a.b.c=2';
    expect(
      await form(
        key('Flat', (input) => input['a.b.c']),
        text,
      ),
    ).toBe('2');
    expect(
      issuesOf(
        key('Nested', (input) => input.a),
        text,
      ),
    ).toMatchObject([
      { code: 'INVALID_INPUT', message: expect.stringContaining('"a.b" and "a.b.c" conflict') },
    ]);
  });
});

describe('nested names work with', () => {
  const Exact = objectOf(
    { to: objectOf({ city: String }, { exact: true }), 'a.b': optional(String) },
    { exact: true },
  );

  test('exact', async () => {
    expect(await form(Exact, 'to.city=Ulm&a.b=1')).toEqual({ to: { city: 'Ulm' }, 'a.b': '1' });
    expect(await form(Exact, 'to.city=Ulm&to.geo.lat=1&to.blank=&from.city=Bonn')).toEqual(
      invalidAt(['to', 'geo'], ['from.city']),
    );
  });

  test('a factory that reads them, or passes them on', async () => {
    expect(
      await form(
        key('Read', ({ to, tags }) => ({ to, tags })),
        'to.city=Ulm&tags[3]=a',
      ),
    ).toEqual({ to: { city: 'Ulm' }, tags: ['a'] });
    const passing = (token) => key('Passing', (input, context) => context.build(token, input));
    expect(await form(passing(Exact), 'to.city=Ulm')).toEqual({ to: { city: 'Ulm' } });
    expect(await form(passing(objectOf({ to: optional(String) })), 'to.city=Ulm')).toEqual({});
    expect(await form(field('n', passing(recordOf(Number))), 'n[17]=2&n[3]=')).toEqual({ 17: 2 });
    expect(await form(field('n', passing(listOf(Number))), 'n[17]=x')).toEqual(invalidAt(['n', 17]));
  });

  test('a factory that changes its input, or a function that copies it', async () => {
    const Changing = key('Changing', (input, context) => {
      input['to.zip'] = '1';
      const first = context.build(Order, input);
      delete input['to.zip'];
      return [first, context.build(Order, input)];
    });
    expect(build(fromText(Changing), new URLSearchParams('to.city=Ulm'))).toEqual([
      { to: { city: 'Ulm', zip: 1 } },
      { to: { city: 'Ulm' } },
    ]);
    for (const step of [(input) => input, (input) => ({ ...input })]) {
      expect(await form(pipe(step, Exact), 'to.city=Ulm')).toEqual({ to: { city: 'Ulm' } });
      expect(await form(pipe(step, objectOf({ to: optional(String) })), 'to.city=Ulm')).toEqual({});
    }
  });

  test('async factories', async () => {
    const Late = key('Late', async (input, context) => (await null, context.buildAsync(Order, input)));
    expect(await lib.buildAsync(fromText(Late), { 'items[5].sku': 'a' })).toEqual({ items: [{ sku: 'a' }] });
    const Slow = field('n', listOf(pipe(async (text) => text, Number)));
    await expect(lib.buildAsync(fromText(Slow), { 'n[5]': '1', 'n[8]': 'x' })).rejects.toMatchObject({
      issues: [{ path: ['n', 8] }],
    });
  });

  test('a family of models, with a nested tag', async () => {
    const registry = new lib.Registry();
    @lib.discriminator(['by', 'kind'], { registry })
    class Payment extends model({}) {}
    @lib.variant('card', { registry })
    class Card extends model(Payment, { holder: Address }, { exact: true }) {}
    const token = fromText(field('pay', listOf(Payment)));
    const input = { 'pay[2].by.kind': 'card', 'pay[2].holder.city': 'Ulm' };
    expect(await outcomeOf(token, input, registry)).toStrictEqual([new Card({ holder: { city: 'Ulm' } })]);
  });

  test('inherited', async () => {
    const token = field('items', listOf(objectOf({ sku: String, to: inherited('to', Address) })));
    expect(await form(token, 'to.city=Ulm&items[0].sku=a&items[1].sku=b&items[1].to.city=Bonn')).toEqual([
      { sku: 'a', to: { city: 'Ulm' } },
      { sku: 'b', to: { city: 'Bonn' } },
    ]);
  });

  test('references', async () => {
    class Part extends model({ id: String, next: optional(lib.lazy(() => lib.refTo(Part))) }) {}
    const token = field('p', listOf(lib.withId(field('id', String), Part)));
    const [a, b] = build(fromText(token), new URLSearchParams('p[3].id=a&p[3].next=b&p[8].id=b'));
    expect(a.next.value).toBe(b);
    expect(issuesOf(token, 'p[3].id=a&p[3].next=c')).toMatchObject([{ path: ['p', 3, 'next'] }]);
  });

  test('attempt', () => {
    const results = build(fromText(field('n', listOf(lib.attempt(Number)))), { 'n[4]': '1', 'n[9]': 'x' });
    expect(results).toMatchObject([{ value: 1 }, { error: { issues: [{ path: ['n', 9] }] } }]);
  });

  test('a builder, and a fromText inside another', async () => {
    const Built = lib
      .builder(
        class {
          constructor(parts) {
            Object.assign(this, parts);
          }
        },
      )
      .field('to', fromText(Address))
      .field('n', fromText(listOf(Number)));
    expect(await form(Built, 'to.city=Ulm&n[4]=1')).toEqual({ to: { city: 'Ulm' }, n: [1] });
    expect(await form(Built, 'to.city=Ulm&n[4]=&n[6]=x')).toEqual(invalidAt(['n', 6]));
  });

  test.each([
    ['zod', z.strictObject({ items: z.array(z.object({ sku: z.string().min(2) })) })],
    ['zod 3', z3.object({ items: z3.array(z3.object({ sku: z3.string().min(2) })) }).strict()],
    ['valibot', v.strictObject({ items: v.array(v.object({ sku: v.pipe(v.string(), v.minLength(2)) })) })],
  ])('an object of %s', async (_name, schema) => {
    expect(await form(schema, 'items[5].sku=ab')).toEqual({ items: [{ sku: 'ab' }] });
    expect(await form(schema, 'items[5].sku=ab&items[9].sku=a')).toEqual(invalidAt(['items', 9, 'sku']));
  });

  test("zod's records and recursive schemas", async () => {
    const Tree = z.object({
      n: z.record(z.string(), z.string()),
      get kids() {
        return z.array(Tree).optional();
      },
    });
    expect(await form(Tree, 'n[7]=a&kids[3].n[8]=b')).toEqual({ n: { 7: 'a' }, kids: [{ n: { 8: 'b' } }] });
  });
});

describe("a stranger's names", () => {
  const Anything = field(
    'a',
    key('Anything', (input) => input),
  );

  test('cannot reach a prototype', async () => {
    const text = 'a.__proto__.x=1&a[constructor][prototype][x]=1&__proto__[x]=1&constructor.prototype.x=1';
    expect(JSON.stringify(build(fromText(Anything), new URLSearchParams(text)))).toBe(
      '{"__proto__":{"x":"1"},"constructor":{"prototype":{"x":"1"}}}',
    );
    expect(await form(Order, 'to.__proto__.city=Ulm')).toEqual(invalidAt(['to', 'city']));
    expect({}.x).toBeUndefined();
  });

  test('may have an index up to 2^53 - 1', async () => {
    expect(await form(Order, 'tags[9007199254740991]=b&tags[4294967294]=a')).toEqual({ tags: ['a', 'b'] });
    expect(await form(Order, 'tags[9007199254740992]=a')).toEqual({ places: [['TOO_LARGE', 'tags']] });
  });

  test('may have as many steps as maxDepth allows', async () => {
    const input = (steps) => ({ [`a${'.a'.repeat(steps)}`]: 'x' });
    expect(JSON.stringify(build(fromText(Anything), input(500)))).toContain('{"a":"x"}');
    const { code, message } = buildError(() => build(fromText(Anything), input(1_000_000)));
    expect([code, message]).toEqual(['TOO_DEEP', expect.stringContaining('over 1000 levels deep')]);
    expect(await outcomeOf(fromText(Order), input(1_000_000))).toEqual({});
  });

  test('may make as many items as maxItems allows', async () => {
    const registry = new lib.Registry();
    registry.configure({ maxItems: 2 });
    const input = { 'tags[0]': 'a', 'tags[1]': 'b', 'tags[2]': 'c' };
    expect(await outcomeOf(fromText(Order), input, registry)).toEqual({ places: [['TOO_LARGE', 'tags']] });
  });

  test('in shared or cyclic objects get a clear answer', () => {
    const Pair = objectOf({ a: optional(lib.lazy(() => Pair)), b: optional(lib.lazy(() => Pair)) });
    const shared = Array.from({ length: 80 }).reduce((next) => ({ a: next, b: next, 'c.d': 'x' }), {});
    expect(build(fromText(key('Depth', (input) => input.a.b.c.d)), shared)).toBe('x');
    const cyclic = { 'c.d': 'x' };
    cyclic.a = cyclic;
    expect(buildError(() => build(fromText(Pair), cyclic)).code).toBe('TOO_DEEP');
  });
});

describe('Boolean', () => {
  test('takes the numbers 1 and 0, only under fromText', async () => {
    expect(await outcomeOf(fromText(listOf(Boolean)), [1, 0])).toEqual([true, false]);
    expect(await outcomeOf(fromText(Boolean), 2)).toEqual(invalidAt([]));
    expect(await outcomeOf(listOf(Boolean), [1, ['false', 'true']])).toEqual(invalidAt([0], [1]));
  });

  test.each([
    ['a.b=0&a.b=1', true],
    ['a.b=false&a.b=on', true],
    ['a.b=0', false],
    ['a.b=1&a.b=0', invalidAt(['a', 'b'])],
    ['a.b=0&a.b=0', invalidAt(['a', 'b'])],
    ['a.b=0&a.b=1&a.b=1', invalidAt(['a', 'b'])],
  ])('reads a hidden field and a checkbox from %s', async (text, expected) => {
    expect(await form(field(['a', 'b'], Boolean), text)).toEqual(expected);
  });
});
