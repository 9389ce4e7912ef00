// Random trees of serializable tokens. `toPlain` is compared with the build, and both with Ajv.
import { type } from 'arktype';
import * as lib from 'factory-registry';
import fc from 'fast-check';
import * as v from 'valibot';
import { z } from 'zod';
import * as mini from 'zod/mini';
import { z as z3 } from 'zod3';
import { checkerFor, DRAFTS } from '../support/json-schema';

// Ajv passes over a property named `__proto__`, so the tests of the two readers cover that one.
const name = fc.constantFrom('a', 'b', 'toString', 'a/~b', `'"\\\n\${x}`);
const object = (entries) =>
  fc
    .tuple(...entries.map(([key, value]) => value.map((each) => [key, each])))
    .map((all) => Object.fromEntries(all.filter(([, each]) => each !== undefined)));

/** Each gives a token, and an arbitrary of its canonical JSON. */
const LEAVES = {
  string: () => [String, fc.string({ maxLength: 3 })],
  number: () => [Number, fc.constantFrom(0, -1.5, 1e21)],
  boolean: () => [Boolean, fc.boolean()],
  bigint: () => [BigInt, fc.bigInt().map(String)],
  date: () => [Date, fc.nat(2 ** 31 - 1).map((n) => new Date(n * 999).toISOString())],
  schema: () => [
    z.strictObject({ n: z.int().min(1) }),
    fc.record({ n: fc.constantFrom(1, 7) }, { noNullPrototype: true }),
  ],
  range: () => [lib.pipe(Number, z.number().max(9)), fc.nat(9)],
  ref: () => [lib.refTo(class Item {}, { optional: true }), fc.constantFrom('id', 7)],
};

const WRAPPERS = {
  list: (token, json) => [lib.listOf(token), fc.array(json, { maxLength: 2 })],
  record: (token, json) => [
    lib.recordOf(token),
    fc.array(fc.tuple(name, json), { maxLength: 2 }).map(Object.fromEntries),
  ],
  nullable: (token, json) => [lib.nullable(token), fc.option(json)],
  lazy: (token, json) => [lib.lazy(() => token), json],
  whole: (token, json) => [lib.field([], token), json],
  codec: (token, json) => [
    lib.codec(token, { decode: (held) => ({ held }), encode: ({ held }) => held }),
    json,
  ],
  field: (token, json) => [lib.field(['in', 'it'], token), object([['in', object([['it', json]])]])],
  tuple: (token, json) => [lib.field(0, token), json.map((first) => [first])],
};

/** How an entry of an object reads its field. */
const ENTRIES = {
  required: (at, token, json) => [lib.field(at, token), json],
  optional: (at, token, json) => [lib.field(at, lib.optional(token)), fc.option(json, { nil: undefined })],
  default: (at, token, json) => [
    lib.field(
      at,
      lib.withDefault(token, () => undefined),
    ),
    fc.option(json, { nil: undefined }),
  ],
  aliased: (at, token, json) => [lib.field(at, token, { aliases: [`${at} too`] }), json],
  service: () => [lib.service('tenant'), fc.constant(undefined)],
};

const kindOf = (table) => fc.constantFrom(...Object.keys(table));
const { tree: trees } = fc.letrec((tie) => {
  const entries = fc.uniqueArray(fc.tuple(name, kindOf(ENTRIES), tie('tree')), {
    maxLength: 3,
    selector: ([at]) => at,
  });
  return {
    tree: fc.oneof(
      { maxDepth: 4, depthSize: 'large' },
      fc.record({ kind: kindOf(LEAVES) }),
      fc.record({ kind: kindOf(WRAPPERS), of: tie('tree') }),
      fc.record({
        kind: fc.constantFrom('object', 'model', 'recursive', 'family', 'oneOf'),
        entries,
        exact: fc.boolean(),
      }),
    ),
  };
});

function make({ kind, of, entries, exact }, registry) {
  if (kind in LEAVES) return LEAVES[kind]();
  if (kind in WRAPPERS) return WRAPPERS[kind](...make(of, registry));
  const made = entries.map(([at, how, tree]) => [at, ...ENTRIES[how](at, ...make(tree, registry))]);
  const tokens = (some) => Object.fromEntries(some.map(([at, token]) => [`${at} entry`, token]));
  const json = (some, ...more) => object([...some.map(([at, , each]) => [at, each]), ...more]);
  const tag = (text) => ['type', fc.constant(text)];
  if (kind === 'object') return [lib.objectOf(tokens(made), { exact }), json(made)];
  if (kind === 'recursive') {
    class Link extends lib.model({ ...tokens(made), next: lib.optional(lib.lazy(() => Link)) }, { exact }) {}
    return [Link, json(made, ['next', fc.option(json(made), { nil: undefined })])];
  }
  const common = made.slice(0, 1);
  class Base extends lib.model(tokens(common), { exact }) {}
  class Full extends lib.model(Base, tokens(made.slice(1))) {}
  if (kind === 'model') return [Full, json(made)];
  const either = fc.oneof(json(made, tag('full')), json(common, tag('bare')));
  if (kind === 'oneOf')
    return [
      lib.oneOf('type', { full: Full, bare: lib.objectOf({ ...tokens(common), type: String }, { exact }) }),
      either,
    ];
  lib.discriminator('type', { registry })(Base);
  lib.variant(['full', 'whole'], { registry })(Full);
  lib.variant('bare', { registry })(class Bare extends Base {});
  return [Base, either];
}

const cases = trees.chain((tree) => {
  const registry = new lib.Registry();
  registry.container.registerInstance('tenant', 'north');
  const [token, json] = make(tree, registry);
  return fc.array(json, { minLength: 2, maxLength: 2 }).map((samples) => ({
    tree,
    registry,
    token,
    samples,
    toString: () => JSON.stringify({ tree, samples }),
  }));
});

/** The data with one field removed, added or retyped. Text stays out, since scalars also read what is not canonical. */
function* mutantsOf(data) {
  const isList = Array.isArray(data);
  yield* [null, [], {}, true].filter((other) => JSON.stringify(other) !== JSON.stringify(data));
  if (typeof data !== 'object' || data === null) return;
  if (!isList) yield { ...data, added: true };
  for (const [key, value] of Object.entries(data)) {
    if (!isList) yield Object.fromEntries(Object.entries(data).filter(([other]) => other !== key));
    for (const mutant of mutantsOf(value))
      yield isList ? data.with(Number(key), mutant) : { ...data, [key]: mutant };
  }
}

test('what toPlain wrote builds an equal value, and passes the JSON Schema of both drafts', () => {
  fc.assert(
    fc.property(cases, ({ registry, token, samples }) => {
      const checks = DRAFTS.map((target) => checkerFor(registry, token, target));
      for (const sample of samples) {
        const value = registry.build(token, sample);
        const data = JSON.parse(JSON.stringify(lib.toPlain(token, value, { registry })));
        expect(registry.build(token, data)).toStrictEqual(value);
        expect(checks.map((check) => check(data) || check.errors)).toEqual([true, true]);
      }
    }),
    { seed: 20_261_223, numRuns: 250 },
  );
});

test.each(DRAFTS)('Ajv under %s and the build agree on JSON with one fault', (target) => {
  const seen = { true: 0, false: 0 };
  fc.assert(
    fc.property(cases, ({ registry, token, samples: [sample] }) => {
      const check = checkerFor(registry, token, target);
      for (const mutant of mutantsOf(sample)) {
        const { ok } = registry.tryBuild(token, mutant);
        if (check(mutant) !== ok)
          throw new Error(`Only ${ok ? 'the build' : 'Ajv'} takes ${JSON.stringify(mutant)}`);
        seen[ok]++;
      }
    }),
    { seed: 20_261_223, numRuns: 250 },
  );
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(100);
});

describe('with tokens that toPlain cannot always write', () => {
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
          if (always || !(error instanceof TypeError) || !error.message.startsWith('Cannot write'))
            throw error;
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
});
