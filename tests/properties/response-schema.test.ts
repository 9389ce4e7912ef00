// Random trees of tokens. Ajv holds the response schema against `toPlain`, and the output schema against the product.
import * as lib from 'factory-registry';
import fc from 'fast-check';
import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { checkerOf, DRAFTS, mergeDefinitions } from '../support/json-schema';

const name = fc.constantFrom('a', 'b', 'c', 'a/~b');
const object = (entries) =>
  fc
    .tuple(...entries.map(([key, value]) => value.map((each) => [key, each])))
    .map((all) => Object.fromEntries(all.filter(([, each]) => each !== undefined)));
const maybe = (json) => fc.option(json, { nil: undefined });

const COMPUTED = { validSince: [Date, () => new Date(0)], none: [lib.optional(String), () => undefined] };

/** Each function returns a token and an arbitrary of its input. */
const LEAVES = {
  string: () => [String, fc.string({ maxLength: 3 })],
  number: () => [Number, fc.constantFrom(0, -1.5)],
  boolean: () => [Boolean, fc.boolean()],
  date: () => [Date, fc.nat(2 ** 31 - 1).map((n) => new Date(n * 999).toISOString())],
  schema: () => [
    z.object({ n: z.int().min(1), unit: z.string().default('mm') }),
    fc.constant({ n: 1, x: 2 }),
  ],
  zodCodec: () => [z.codec(z.string(), z.number(), { decode: Number, encode: String }), fc.constant('7')],
  parts: () => [
    lib.fromParts(
      lib.model(
        { n: lib.field('x', Number), note: lib.optional(String), pin: lib.writeOnly(String) },
        { computed: COMPUTED },
      ),
    ),
    object([
      ['n', fc.nat(2)],
      ['note', maybe(fc.constant('x'))],
      ['pin', fc.constant('secret')],
    ]),
  ],
  range: () => [lib.pipe(Number, z.number().max(9)), fc.nat(9)],
  ref: () => [lib.refTo(class Item {}, { optional: true }), fc.constantFrom('id', 7)],
};

const WRAPPERS = {
  list: (token, json) => [lib.listOf(token), fc.array(json, { maxLength: 2 })],
  filledList: (token, json) => [
    lib.pipe(lib.listOf(token), z.array(z.any()).min(1)),
    fc.array(json, { minLength: 1, maxLength: 2 }),
  ],
  record: (token, json) => [
    lib.recordOf(token),
    fc.array(fc.tuple(name, json), { maxLength: 2 }).map(Object.fromEntries),
  ],
  nullable: (token, json) => [lib.nullable(token), fc.option(json)],
  lazy: (token, json) => [lib.lazy(() => token), json],
  codec: (token, json) => [
    lib.codec(token, { decode: (held) => ({ held }), encode: ({ held }) => held }),
    json,
  ],
  field: (token, json) => [lib.field(['in', 'it'], token), object([['in', object([['it', json]])]])],
  tuple: (token, json) => [
    lib.objectOf({ first: lib.field(0, token), third: lib.field(2, Number) }),
    json.map((first) => [first, 'skipped', 1]),
  ],
};

/** Each function returns an entry that reads the field `at`, and an arbitrary of that field. */
const ENTRIES = {
  required: (at, token, json) => [lib.field(at, token), json],
  optional: (at, token, json) => [lib.field(at, lib.optional(token)), maybe(fc.option(json))],
  default: (at) => [
    lib.field(
      at,
      lib.withDefault(Number, () => 3),
    ),
    maybe(fc.nat(2)),
  ],
  nullDefault: (at) => [
    lib.field(
      at,
      lib.withDefault(String, () => null),
    ),
    maybe(fc.constant('x')),
  ],
  optionalItems: (at) => [lib.field(at, lib.listOf(lib.optional(Number))), fc.constant([1, null])],
  aliased: (at, token, json) => [lib.field(at, token, { aliases: [`${at} too`] }), json],
  nested: (at, token, json) => [lib.field([at, 'in'], token), object([['in', json]])],
  flattened: (at, token, json) => [lib.field([], lib.objectOf({ inner: lib.field(at, token) })), json],
  writeOnly: (at) => [lib.field(at, lib.writeOnly(lib.optional(String))), maybe(fc.constant('secret'))],
  outerWriteOnly: (at, token, json) => [lib.writeOnly(lib.field(at, lib.optional(token))), maybe(json)],
  service: () => [lib.service('tenant'), fc.constant(undefined)],
  optionalService: () => [lib.service('cache', { optional: true }), fc.constant(undefined)],
  allServices: () => [lib.service('tenant', { all: true }), fc.constant(undefined)],
  pipedService: () => [lib.pipe(lib.service('tenant'), String), fc.constant(undefined)],
};

const kindOf = (table) => fc.constantFrom(...Object.keys(table));
const { tree: trees } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 4, depthSize: 'large' },
    fc.record({ kind: kindOf(LEAVES) }),
    fc.record({ kind: kindOf(WRAPPERS), of: tie('tree') }),
    fc.record({
      kind: fc.constantFrom('object', 'patch', 'model', 'recursive', 'family', 'oneOf'),
      entries: fc.uniqueArray(fc.tuple(name, kindOf(ENTRIES), tie('tree')), {
        maxLength: 3,
        selector: ([at]) => at,
      }),
      computes: fc.boolean(),
    }),
  ),
}));

function make({ kind, of, entries, computes }, registry) {
  if (kind in LEAVES) return LEAVES[kind]();
  if (kind in WRAPPERS) return WRAPPERS[kind](...make(of, registry));
  const made = entries.map(([at, how, tree]) => [at, ...ENTRIES[how](at, ...make(tree, registry))]);
  const tokens = (some) => Object.fromEntries(some.map(([at, token]) => [`${at} entry`, token]));
  const json = (some, ...more) => object([...some.map(([at, , each]) => [at, each]), ...more]);
  const tag = (...tags) => ['type', fc.constantFrom(...tags)];
  const options = computes ? { computed: COMPUTED, names: (each) => each.toLowerCase() } : {};
  if (kind === 'object') return [lib.objectOf(tokens(made), options), json(made)];
  if (kind === 'patch')
    return [
      lib.objectOf(tokens(made), { ...options, partial: true }),
      json(made.map(([at, token, each]) => [at, token, maybe(each)])),
    ];
  if (kind === 'recursive') {
    class Link extends lib.model({ ...tokens(made), next: lib.optional(lib.lazy(() => Link)) }, options) {}
    return [Link, json(made, ['next', maybe(json(made))])];
  }
  const common = made.slice(0, 1);
  class Base extends lib.model(tokens(common), options) {}
  class Full extends lib.model(Base, tokens(made.slice(1))) {}
  if (kind === 'model') return [Full, json(made)];
  const either = fc.oneof(json(made, tag('full', 'whole')), json(common, tag('bare')));
  if (kind === 'oneOf') {
    const bare = lib.objectOf({ ...tokens(common), type: String }, options);
    return [lib.oneOf('type', { full: Full, whole: Full, bare }), either];
  }
  lib.discriminator('type', { registry })(Base);
  lib.variant(['full', 'whole'], { registry })(Full);
  lib.variant('bare', { registry })(class Bare extends Base {});
  return [Base, either];
}

function casesIn(registryFor) {
  return trees.chain((tree) => {
    const registry = registryFor();
    registry.container.registerInstance('tenant', 'north');
    const [token, json] = make(tree, registry);
    return fc.array(json, { minLength: 2, maxLength: 2 }).map((samples) => ({
      registry,
      token,
      samples,
      toString: () => JSON.stringify({ tree, samples }),
    }));
  });
}
const cases = casesIn(() => new lib.Registry());
const responseOf = (token, registry, target) =>
  lib.responseSchemaFor(token, { registry })['~standard'].jsonSchema.output({ target });

/** Yields the data with one value retyped, or with one field removed or added. */
function* damaged(data) {
  const isList = Array.isArray(data);
  yield* [null, [], {}, true].filter((other) => JSON.stringify(other) !== JSON.stringify(data));
  if (typeof data !== 'object' || data === null) return;
  if (!isList) yield { ...data, added: true };
  if (data.type) yield* ['whole', 'other'].map((type) => ({ ...data, type }));
  for (const [key, value] of Object.entries(data)) {
    if (!isList) yield Object.fromEntries(Object.entries(data).filter(([other]) => other !== key));
    for (const each of damaged(value)) yield isList ? data.with(Number(key), each) : { ...data, [key]: each };
  }
}

/** `fromParts` checks no part, so it builds values that `toPlain` refuses. */
function unlessRefused(write, input) {
  try {
    return write(input);
  } catch (error) {
    if (error instanceof TypeError && error.message.startsWith('Cannot write')) return undefined;
    throw error;
  }
}

test.each(DRAFTS)('under %s, data passes the response schema exactly if toPlain can write it', (target) => {
  const seen = { true: 0, false: 0 };
  fc.assert(
    fc.property(cases, ({ registry, token, samples }) => {
      const check = checkerOf(responseOf(token, registry, target), target);
      const rewrite = (input) => lib.toPlain(token, registry.build(token, input), { registry });
      const written = samples.map(rewrite);
      for (const data of written) expect(check(data) || check.errors).toBe(true);
      for (const data of damaged(written[0])) {
        // `toPlain` can write the data if it does so for the value that the data builds.
        const isWritable =
          registry.tryBuild(token, data).ok && isDeepStrictEqual(unlessRefused(rewrite, data), data);
        if (check(data) !== isWritable)
          throw new Error(`Ajv ${isWritable ? 'refuses' : 'takes'} ${JSON.stringify(data)}`);
        seen[isWritable]++;
      }
    }),
    { seed: 20_261_224, numRuns: 200 },
  );
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(100);
});

test('every product passes its output schema', () => {
  fc.assert(
    fc.property(cases, ({ registry, token, samples }) => {
      const target = 'draft-2020-12';
      const check = checkerOf(registry.schemaFor(token)['~standard'].jsonSchema.output({ target }), target);
      for (const sample of samples) {
        const data = JSON.parse(JSON.stringify(registry.build(token, sample)));
        expect(check(data) || check.errors).toBe(true);
      }
    }),
    { seed: 20_261_224, numRuns: 200 },
  );
});

test('one name means one schema in all the documents of a registry, and a document is the same each time', () => {
  const shared = new lib.Registry();
  const all = fc.sample(
    casesIn(() => shared.createScope()),
    { seed: 20_261_224, numRuns: 200 },
  );
  const target = 'openapi-3.0';
  const documents = () =>
    all.flatMap(({ registry, token }) => {
      const { input, output } = registry.schemaFor(token)['~standard'].jsonSchema;
      return [input({ target }), output({ target }), responseOf(token, registry, target)];
    });
  const first = documents();
  expect(Object.keys(mergeDefinitions(first)).length).toBeGreaterThan(100);
  expect(documents()).toEqual(first);
});
