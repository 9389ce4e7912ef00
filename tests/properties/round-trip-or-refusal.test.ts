// Random trees of tokens that `toPlain` cannot always write. It must never return data that builds another value.
import { type } from 'arktype';
import * as lib from 'factory-registry';
import fc from 'fast-check';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';

const object = (entries) =>
  fc
    .tuple(...entries.map(([key, value]) => value.map((each) => [key, each])))
    .map((all) => Object.fromEntries(all.filter(([, each]) => each !== undefined)));

class Point {
  constructor(readonly x: number) {}
}
const times100 = (n) => n * 100;
const cents = { decode: times100, encode: (n) => n / 100 };
const number = fc.constantFrom(0, 1, 12);
const text = fc.constantFrom('EUR', ' USD ');
const absentOr = (json) => fc.oneof(fc.constantFrom(undefined, null), json);
const user = object([
  ['name', text],
  ['hash', text],
]);
const point = object([['x', number]]);

/** Each leaf is a token, an arbitrary of its input, and whether `toPlain` must write all of its products. */
const leaves = fc.constantFrom(
  [Number, number, true],
  [z3.number().transform(times100), number, false],
  [mini.pipe(mini.number(), mini.transform(times100)), number, false],
  [v.pipe(v.number(), v.transform(times100)), number, false],
  [type('number').pipe(times100), number, false],
  [z.number().overwrite(times100), number, false],
  [z3.object({ x: z3.number() }).transform(({ x }) => new Point(x + 1)), point, false],
  [mini.codec(mini.number(), mini.number(), cents), number, true],
  [lib.codec(z3.number(), cents), number, true],
  [lib.codec(v.number(), cents), number, true],
  [lib.codec(type('number'), cents), number, true],
  [z3.string().trim(), text, true],
  [v.pipe(v.string(), v.trim()), text, true],
  [type('string.trim'), text, true],
  [z3.coerce.date(), number, true],
  [z3.object({ name: z3.string() }), user, true],
  [mini.object({ name: mini.string() }), user, true],
  [v.object({ name: v.string() }), user, true],
  [type({ name: 'string', '+': 'delete' }), user, true],
  [lib.withDefault(lib.objectOf({ x: Number }), () => new Point(0)), fc.option(point), true],
  [lib.withDefault(v.object({ x: v.number() }), () => new Point(0)), fc.option(point), true],
  [
    lib.withDefault(
      lib.pipe(Number, (x) => new Point(x)),
      () => new Point(0),
    ),
    fc.option(number),
    false,
  ],
  [
    lib.objectOf({ cur: lib.inherited('cur', lib.optional(String)) }),
    object([['cur', absentOr(text)]]),
    true,
  ],
  [
    lib.objectOf({ cur: lib.inherited('cur', lib.optional(String)) }, { partial: true }),
    object([['cur', absentOr(text)]]),
    false,
  ],
  [
    lib.fromParts(lib.model({ x: lib.field('y', Number) }, { computed: { z: [Number, ({ x }) => x + 1] } })),
    point,
    true,
  ],
  [lib.fromParts(lib.objectOf({ x: Date })), fc.constant({ x: new Date(0) }), false],
  [
    lib.fromText(lib.objectOf({ x: lib.optional(z.string().trim()) })),
    object([['x', fc.constantFrom('', ' ', 'a')]]),
    false,
  ],
);

const parents = [
  {},
  { cur: lib.optional(String) },
  { cur: lib.inherited('cur', lib.optional(String)) },
  { cur: lib.withDefault(String, () => 'CHF') },
  { head: lib.field([], lib.objectOf({ money: lib.field('cur', lib.optional(String)) })) },
];
const tagged = (tag, ...fields) => object([['t', fc.constant(tag)], ...fields]);
const composites = [
  ([token, json, always]) => [lib.listOf(token), fc.array(json, { maxLength: 2 }), always],
  ...parents.map((entries) => ([a, aJson, aAlways], [b, bJson, bAlways]) => [
    lib.objectOf({ a, ...entries, b }),
    object([
      ['a', aJson],
      ['b', bJson],
      ['cur', absentOr(text)],
    ]),
    aAlways && bAlways,
  ]),
  ...parents.map((entries) => ([a, aJson], [b, bJson]) => [
    lib.objectOf({ a: lib.optional(a), ...entries, b }, { partial: true }),
    object([
      ['a', absentOr(aJson)],
      ['b', fc.option(bJson, { nil: undefined })],
      ['cur', absentOr(text)],
    ]),
    false,
  ]),
  ([a, aJson]) => [
    lib.objectOf({ a }, { computed: { echo: [a, (parts) => parts.a], cur: [String, () => 'EUR'] } }),
    object([['a', aJson]]),
    false,
  ],
  ([a, aJson]) => [
    lib.oneOf((input) => ('a' in input ? 'patch' : 'none'), {
      none: lib.objectOf({}),
      patch: lib.objectOf({ a: lib.optional(a) }, { partial: true }),
    }),
    object([['a', absentOr(aJson)]]),
    false,
  ],
  ([a, aJson], [b, bJson]) => [
    lib.oneOf('t', { both: lib.objectOf({ a, b }) }, { fallback: lib.objectOf({ a }) }),
    fc.oneof(tagged('both', ['a', aJson], ['b', bJson]), tagged('other', ['a', aJson])),
    false,
  ],
  ([a, aJson, aAlways], [b, bJson, bAlways]) => [
    lib.oneOf('t', { a: lib.objectOf({ t: String, a }) }, { fallback: lib.objectOf({ b }) }),
    fc.oneof(tagged('a', ['a', aJson]), tagged('other', ['b', bJson])),
    aAlways && bAlways,
  ],
  ([a, aJson], [b, bJson]) => [
    lib.oneOf((input) => ('b' in input ? 'both' : 'a'), {
      a: lib.objectOf({ first: lib.field('a', a) }),
      both: lib.objectOf({ first: lib.field('a', a), second: lib.field('b', b) }),
    }),
    fc.oneof(
      object([['a', aJson]]),
      object([
        ['a', aJson],
        ['b', bJson],
      ]),
    ),
    false,
  ],
];
const { node } = fc.letrec((tie) => ({
  node: fc.oneof(
    { maxDepth: 3, depthSize: 'large' },
    leaves,
    fc
      .tuple(fc.constantFrom(...composites), tie('node'), tie('node'))
      .map(([compose, a, b]) => compose(a, b)),
  ),
}));
const samples = node.chain(([token, json, always]) =>
  json.map((input) => ({ token, input, always, toString: () => `${token.name} ${JSON.stringify(input)}` })),
);

test('the data builds an equal value, or toPlain throws a TypeError', () => {
  const seen = { written: 0, refused: 0 };
  fc.assert(
    fc.property(samples, ({ token, input, always }) => {
      const value = lib.build(token, input);
      let data;
      try {
        data = JSON.stringify(lib.toPlain(token, value));
      } catch (error) {
        if (always || !(error instanceof TypeError) || !error.message.startsWith('Cannot write')) throw error;
        seen.refused++;
        return;
      }
      expect(lib.build(token, JSON.parse(data))).toStrictEqual(value);
      seen.written++;
    }),
    { seed: 20_261_224, numRuns: 1_500 },
  );
  expect(Math.min(seen.written, seen.refused)).toBeGreaterThan(200);
});
