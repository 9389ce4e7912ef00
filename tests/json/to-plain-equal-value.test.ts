// `toPlain` returns data that builds an equal value, or throws.
import { type } from 'arktype';
import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';
import { fail, thrownBy } from '../support/errors';

const { build, codec, field, inherited, listOf, model, nullable, objectOf, oneOf, optional, pipe } = lib;
const { toPlain, withDefault } = lib;

/** Returns the data for what `input` builds, after checking that the data builds an equal value. */
function roundTrip(token, input) {
  const value = build(token, input);
  const data = JSON.parse(JSON.stringify(toPlain(token, value)));
  expect(build(token, data)).toStrictEqual(value);
  return data;
}

function refusal(token, value) {
  const error = thrownBy(() => toPlain(token, value));
  expect(error).toBeInstanceOf(TypeError);
  return error.message;
}

const refusalFor = (token, input) => refusal(token, build(token, input));
const times100 = (n) => n * 100;
const cents = { decode: times100, encode: (n) => n / 100 };
const passesLater = async () => true;

describe('a schema', () => {
  test.each([
    ['zod 3', z3.number().transform(times100)],
    ['zod 3, after an async check', z3.number().refine(passesLater).transform(times100)],
    ['zod 3, async', z3.number().transform(async (n) => n * 100)],
    ['zod 4, after an async check', z.number().refine(passesLater).transform(times100)],
    ['zod 4, as overwrite', z.number().overwrite(times100)],
    ['zod/mini', mini.pipe(mini.number(), mini.transform(times100))],
    ['valibot', v.pipe(v.number(), v.transform(times100))],
    ['arktype', type('number').pipe(times100)],
  ])('with a transform of %s is refused', (_name, schema) => {
    expect(refusal(objectOf({ n: schema }), { n: 1200 })).toMatch(/at n: .*has no way back.*codec/);
  });

  test('with a transform that changes its input in place is refused, and the value stays as it was', () => {
    const schema = z3.any().transform((price) => Object.assign(price, { n: price.n * 100 }));
    const value = { n: 1200 };
    expect(refusal(schema, value)).toContain('has no way back');
    expect(value).toEqual({ n: 1200 });
  });

  test.each([
    ['zod/mini', mini.codec(mini.number(), mini.number(), cents)],
    ['zod 4 with an async check', z.codec(z.number(), z.number(), cents).refine(passesLater)],
    ['zod 4 with an async check inside', z.codec(z.number().refine(passesLater), z.number(), cents)],
    [
      'zod 4 with an async decode',
      z.codec(z.number(), z.number(), { ...cents, decode: async (n) => n * 100 }),
    ],
  ])('with a codec of %s is encoded', (_name, schema) => {
    expect(toPlain(objectOf({ n: schema }), { n: 1200 })).toEqual({ n: 12 });
  });

  test.each([
    ['valibot', v.object({ name: v.string() })],
    ['zod 3', z3.object({ name: z3.string() })],
    ['zod 3 with an async check', z3.object({ name: z3.string().refine(passesLater) })],
    ['zod 4 with an async check', z.object({ name: z.string().refine(passesLater) })],
    ['zod/mini', mini.object({ name: mini.string() })],
    ['arktype', type({ name: 'string', '+': 'delete' })],
  ])('of %s leaves out the keys that it drops', (_name, user) => {
    const token = objectOf({ users: listOf(user) });
    expect(toPlain(token, { users: [{ name: 'a', hash: 'secret', id: 1n }] })).toStrictEqual({
      users: [{ name: 'a' }],
    });
  });

  test('filters an instance of a class', () => {
    class Row {
      name = 'a';
      hash = 'secret';
    }
    expect(toPlain(v.object({ name: v.string() }), new Row())).toStrictEqual({ name: 'a' });
  });

  const day = '2024-02-29T00:00:00.000Z';
  test.each([
    ['trims', z3.string().trim(), ' a ', 'a'],
    [
      'trims by a transform',
      mini.pipe(
        mini.string(),
        mini.transform((text) => text.trim()),
      ),
      ' a ',
      'a',
    ],
    ['trims inside an object', z.object({ a: z.string().trim() }), { a: ' a ' }, { a: 'a' }],
    ['coerces', z3.coerce.number(), '7', 7],
    ['coerces a date', z3.object({ at: z3.coerce.date() }), { at: day }, { at: day }],
    [
      'parses a date',
      v.pipe(
        v.string(),
        v.transform((text) => new Date(text)),
      ),
      day,
      day,
    ],
    ['parses a date with arktype', type('string.date.iso.parse'), day, day],
    ['has a default', v.object({ n: v.optional(v.number(), 1) }), {}, { n: 1 }],
    ['parses the text of an earlier step', pipe(String, z3.string().transform(Number)), '7', '7'],
    [
      'parses a field of an earlier step',
      pipe(
        objectOf({ a: String, b: Number }),
        z3.object({ a: z3.string().transform(Number), b: z3.number() }),
      ),
      { a: '1', b: 2 },
      { a: '1', b: 2 },
    ],
    ['gives text to a later step', pipe(v.string(), Number), '7', '7'],
  ])('that %s is written', (_name, token, input, data) => {
    expect(roundTrip(token, input)).toEqual(data);
  });

  test.each([z.date(), z3.date(), mini.date(), v.date(), type('Date')])(
    'for a Date writes its text %#',
    (date) => {
      expect(toPlain(objectOf({ date }), { date: new Date(day) })).toEqual({ date: day });
    },
  );

  test('of zod 4 writes a text as it trims it', () => {
    expect(toPlain(z.string().trim().toLowerCase(), ' A ')).toBe('a');
  });

  test('that is recursive and has an async check still drops keys', () => {
    const Node = z.object({
      name: z.string().refine(passesLater),
      get next() {
        return Node.optional();
      },
    });
    const Node3 = z3.object({ name: z3.string().refine(passesLater), next: z3.lazy(() => Node3).optional() });
    for (const schema of [Node, Node3])
      expect(toPlain(schema, { name: 'a', next: { name: 'b', x: 1 } })).toEqual({
        name: 'a',
        next: { name: 'b' },
      });
  });

  test('that is async and not of zod is not run', () => {
    const check = jest.fn(passesLater);
    expect(toPlain(v.pipeAsync(v.string(), v.checkAsync(check)), 'a')).toBe('a');
    expect(check).not.toHaveBeenCalled();
  });

  test.each([
    ['a Date that would come back as text', z.any(), { at: new Date(0) }],
    ['a Date in a union with text', v.union([v.string(), v.date()]), new Date(0)],
    ['an instance that would come back plain', v.unknown(), new (class Point {})()],
    ['undefined that would come back as null', z.array(z.number().optional()), [undefined]],
    ['false that an earlier step would write as text', pipe(String, z.coerce.boolean()), false],
  ])('refuses %s', (_name, token, value) => {
    expect(refusal(objectOf({ a: token }), { a: value })).toMatch(/at a: .*codec/);
  });
});

describe('a choice', () => {
  const Point = objectOf({ x: Number, y: Number });
  const WithFallback = oneOf('t', { a: Point }, { fallback: objectOf({ x: Number }) });

  test('refuses to write a variant as a fallback that would lose a part', () => {
    expect(refusalFor(WithFallback, { t: 'a', x: 1, y: 2 })).toMatch(/would lose a part.*must hold its tag/);
    const Nested = oneOf(
      't',
      { a: objectOf({ p: Point }) },
      { fallback: objectOf({ p: objectOf({ x: Number }) }) },
    );
    expect(refusalFor(Nested, { t: 'a', p: { x: 1, y: 2 } })).toContain('would lose a part');
  });

  test('refuses the same where the variant has a part that cannot be written', () => {
    const variant = objectOf({ x: Number, y: z3.string().transform(Number) });
    const token = oneOf('t', { a: variant }, { fallback: objectOf({ x: Number }) });
    expect(refusalFor(token, { t: 'a', x: 1, y: '2' })).toContain('would lose a part');
  });

  test('writes the product of its fallback, and filters keys that no variant has', () => {
    expect(roundTrip(WithFallback, { t: 'other', x: 1 })).toEqual({ x: 1 });
    expect(toPlain(WithFallback, { x: 1, hash: 'secret' } as never)).toEqual({ x: 1 });
  });

  test('with a tag function takes the variant that keeps the whole value', () => {
    const token = oneOf((input) => ('y' in input ? 'point' : 'x'), {
      x: objectOf({ first: field('x', Number) }),
      point: objectOf({ first: field('x', Number), second: field('y', Number) }),
    });
    expect(roundTrip(token, { x: 1, y: 2 })).toEqual({ x: 1, y: 2 });
  });

  test('does not take an entry with the name of the tag for the tag', () => {
    const token = oneOf('t', {
      a: objectOf({ tag: field('t', String), t: field('inner', String), x: Number }),
      b: objectOf({ t: String }),
    });
    expect(roundTrip(token, { t: 'a', inner: 'b', x: 1 })).toEqual({ t: 'a', inner: 'b', x: 1 });
  });

  describe('of versions', () => {
    class User {
      constructor(
        readonly first: string,
        readonly last: string,
      ) {}
    }
    const version1 = (encode?) =>
      codec(objectOf({ name: String }), { decode: ({ name }) => new User(name, ''), encode });
    const V2 = codec(objectOf({ first: String, last: String }), {
      decode: ({ first, last }) => new User(first, last),
      encode: (user) => user,
    });
    const encodeV1 = ({ first }) => ({ name: first });
    const asUser = (token) => pipe(token, codec(z.any(), { decode: (user) => user, encode: (user) => user }));

    test.each([
      ['only version 2 has an encode', version1(), V2],
      ['both have an encode', version1(encodeV1), V2],
      ['both end in another step', asUser(version1(encodeV1)), asUser(V2)],
    ])('writes version 2 where %s', (_name, first, second) => {
      const token = oneOf('v', { 1: first, 2: second });
      expect(roundTrip(token, { v: 1, name: 'Ada' })).toEqual({ v: 2, first: 'Ada', last: '' });
    });

    test('compares versions as numbers', () => {
      expect(roundTrip(oneOf('v', { 9: version1(encodeV1), 10: V2 }), { v: 9, name: 'Ada' }).v).toBe(10);
    });

    test('writes the last version of a model', () => {
      class Person extends model({ name: String }) {}
      const V1 = pipe(objectOf({ name: field('n', String) }), Person);
      expect(roundTrip(oneOf('v', { 1: V1, 2: Person }), { v: 1, n: 'Ada' })).toEqual({ v: 2, name: 'Ada' });
    });

    test('does not use the encode of a variant that gives another class', () => {
      class Robot extends User {}
      const robot = codec(objectOf({ first: String }), { decode: ({ first }) => new Robot(first, '') });
      expect(refusalFor(oneOf('v', { 1: robot, 2: V2 }), { v: 1, first: 'R2' })).toContain(
        'none of the variants',
      );
    });
  });
});

describe('an inherited field', () => {
  const Row = objectOf({ cur: inherited('cur', optional(String)) });
  const rows = listOf(Row);
  const Group = objectOf({ cur: inherited('cur', optional(String)), rows });

  test.each([
    [
      'is null where the row has no value',
      objectOf({ cur: String, rows }),
      { cur: 'EUR', rows: [{ cur: null }, {}] },
    ],
    ['is written in the row if no parent declares it', objectOf({ rows }), { rows: [{ cur: 'EUR' }, {}] }],
    [
      'is null under a part on the same input',
      objectOf({ head: field([], objectOf({ cur: String })), rows }),
      { cur: 'EUR', rows: [{ cur: null }, {}] },
    ],
    [
      'follows the nearest parent, even if that inherits too',
      objectOf({ cur: String, groups: listOf(Group) }),
      { cur: 'EUR', groups: [{ cur: 'USD', rows: [{ cur: 'EUR' }, {}, { cur: null }] }] },
    ],
    [
      'is not hidden by the tag of a choice',
      objectOf({ cur: String, group: oneOf('cur', { USD: class extends model({ rows }) {} }) }),
      { cur: 'EUR', group: { cur: 'USD', rows: [{ cur: 'EUR' }] } },
    ],
    [
      'is not hidden by a step of a path',
      objectOf({ cur: String, own: field(['in', 'cur'], String), rows: field(['in', 'rows'], rows) }),
      { cur: 'EUR', in: { cur: 'USD', rows: [{ cur: 'EUR' }] } },
    ],
  ])('%s', (_name, token, input) => {
    expect(roundTrip(token, input)).toEqual(input);
  });

  test('is refused if neither null nor an absent field gives its value', () => {
    const token = objectOf({
      cur: withDefault(String, () => 'EUR'),
      rows: listOf(objectOf({ cur: inherited('cur', optional(nullable(String))) })),
    });
    expect(refusalFor(token, { rows: [{}] })).toMatch(/at rows\[0\]\.cur: .*would inherit the field/);
  });
});

describe('entries that read one field', () => {
  test.each([
    ['a date and its text', { date: field('a', Date), text: field('a', String) }, { a: '2024-02-29' }],
    [
      'a default and none',
      {
        n: field(
          'a',
          withDefault(Number, () => 1),
        ),
        m: field('a', optional(Number)),
      },
      {},
    ],
    ['an alias', { a: field('a', optional(String), { aliases: ['b'] }), b: String }, { a: null, b: 'x' }],
    [
      'a function of the text',
      {
        size: field(
          'a',
          pipe(String, (text) => text.length),
        ),
        a: Date,
      },
      { a: '2024-02-29' },
    ],
  ])('are refused if the data would change one of them: %s', (_name, entries, input) => {
    expect(refusalFor(objectOf(entries), input)).toMatch(/another entry writes a field|has no way back/);
  });

  test.each([
    ['a text and its number', { text: field('a', String), n: field('a', Number) }, { a: '1.50' }],
    [
      'two objects',
      { p: field('a', objectOf({ x: Number })), q: field('a', objectOf({ y: Number })) },
      { a: { x: 1, y: 2 } },
    ],
    ['a function of the number', { cents: field('a', pipe(Number, times100)), a: z.number() }, { a: 2 }],
  ])('are written if the data suits all: %s', (_name, entries, input) => {
    expect(roundTrip(objectOf(entries), input)).toEqual(input);
  });
});

describe('a default that is an instance of a class', () => {
  class Origin {
    x = 0;
  }
  class Money {
    readonly #cents: number;
    constructor(cents: number) {
      this.#cents = cents;
    }
    format() {
      return String(this.#cents);
    }
  }

  test.each([
    ['an objectOf', objectOf({ x: Number })],
    ['a schema', v.object({ x: v.number() })],
    ['a scalar', Number],
  ])('is left out under %s, which would not build that class', (_name, token) => {
    expect(roundTrip(objectOf({ at: withDefault(token, () => new Origin()) }), {})).toEqual({});
  });

  test('is not mistaken for a value that differs in a private field or in its class', () => {
    const price = withDefault(
      pipe(Number, (n) => new Money(n)),
      () => new Money(0),
    );
    expect(refusalFor(objectOf({ price }), { price: 5 })).toContain('has no way back');
    const at = withDefault(
      pipe(Number, (x) => ({ x })),
      () => new Origin(),
    );
    expect(refusalFor(objectOf({ at }), { at: 0 })).toContain('has no way back');
  });

  test('is refused if it differs each time', () => {
    let next = 0;
    const at = withDefault(objectOf({ x: Number }), () => Object.assign(new Origin(), { x: next++ }));
    expect(refusalFor(objectOf({ at }), {})).toMatch(/at at: the value may be the default/);
  });
});

test.each([
  ['optional', optional(z.any()), null],
  ['withDefault', withDefault(z.any(), () => 1), null],
  ['nullable', nullable(codec(z.any(), { decode: String, encode: () => null })), 'a'],
])('a value is refused if %s would read its data as no value', (name, token, value) => {
  expect(refusal(objectOf({ a: token }), { a: value })).toContain(`from which ${name}() builds`);
});

test.each([z.string().nullable(), z3.coerce.string()])(
  'false is not written as text that a later step reads as true %#',
  (text) => {
    expect(refusal(pipe(text, z3.coerce.boolean()), false)).toContain('Cannot write');
  },
);

test('a default that the schema would coerce is left out', () => {
  expect(roundTrip(objectOf({ on: withDefault(z.coerce.boolean(), () => null) }), {})).toEqual({});
});

test('a toJSON that throws is named, with its error as the cause', () => {
  const cause = new Error('no');
  expect(thrownBy(() => toPlain(z.any(), { toJSON: () => fail(cause) }))).toMatchObject({
    name: 'TypeError',
    cause,
  });
});

describe('a schema that cannot be reversed on its own', () => {
  test.each([
    ['two coercions', pipe(z3.coerce.date(), z3.coerce.number()), 7, 7],
    ['a fallback and a coercion', pipe(v.fallback(v.number(), 0), z.coerce.boolean()), 'x', false],
    [
      'a transform beside the whole input',
      objectOf({
        all: field([], v.unknown()),
        a: v.pipe(
          v.string(),
          v.transform((text) => text.length),
        ),
      }),
      { a: 'text' },
      { a: 'text' },
    ],
  ])('is written if the data builds the value again: %s', (_name, token, input, data) => {
    expect(roundTrip(token, input)).toEqual(data);
  });

  test('is refused if the data builds another value', () => {
    const token = pipe(v.fallback(v.number(), 0), z.coerce.boolean());
    expect(refusalFor(token, 7)).toContain('has no way back');
  });
});
