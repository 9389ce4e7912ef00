// Random trees of serializable tokens. `toPlain` is compared with the build, and both with Ajv.
import * as lib from 'factory-registry';
import fc from 'fast-check';
import { z } from 'zod';
import { checkerFor, DRAFTS } from '../support/json-schema';

// Ajv passes over a property named `__proto__`, so the tests of the two readers cover that one.
const name = fc.constantFrom('a', 'b', 'toString', 'a/~b', `'"\\\n\${x}`);
const object = (entries) =>
  fc
    .tuple(...entries.map(([key, value]) => value.map((each) => [key, each])))
    .map((all) => Object.fromEntries(all.filter(([, each]) => each !== undefined)));
const maybe = (json) => fc.option(json, { nil: undefined });

/** Each function returns a token, and an arbitrary of its canonical JSON. */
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
  wrapped: (token, json, registry) => {
    const Wrapped = lib.named(lib.key('Wrapped'), 'it');
    registry
      .register(
        Wrapped,
        lib.lazy(() => token),
      )
      .wrap(Wrapped, (inner) => lib.pipe(inner, (value) => value));
    return [Wrapped, json];
  },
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
  optional: (at, token, json) => [lib.field(at, lib.optional(token)), maybe(fc.option(json))],
  default: (at, token, json) => [
    lib.field(
      at,
      lib.withDefault(token, () => undefined),
    ),
    maybe(fc.option(json)),
  ],
  aliased: (at, token, json) => [lib.field(at, token, { aliases: [`${at} too`] }), json],
  service: () => [lib.service('tenant'), fc.constant(undefined)],
  optionalService: () => [lib.service('cache', { optional: true }), fc.constant(undefined)],
  allServices: () => [lib.service('tenant', { all: true }), fc.constant(undefined)],
  lazyService: () => [
    lib.field(
      [],
      lib.lazy(() => lib.service('tenant')),
    ),
    fc.constant(undefined),
  ],
  writeOnly: (at, token, json) => [
    lib.writeOnly(lib.field(at, lib.field('secret', token))),
    object([['secret', json]]),
  ],
  optionalWriteOnly: (at, token, json) => [
    lib.field(at, lib.optional(lib.writeOnly(lib.field('secret', token)))),
    maybe(object([['secret', json]])),
  ],
};

const COMPUTED = {
  partCount: [Number, (parts) => Object.values(parts).filter((part) => part !== undefined).length],
  since: [Date, () => new Date(0)],
  none: [lib.optional(String), () => undefined],
};

/** Returns the data with the sample's write-only fields, which are those that hold an object with the key `secret`. */
function withSecrets(data, sample) {
  if (sample?.secret !== undefined) return sample;
  if (typeof data !== 'object' || data === null) return data;
  const result = Array.isArray(data) ? [...data] : { ...data };
  for (const [key, value] of Object.entries(sample)) {
    const restored = withSecrets(Object.hasOwn(data, key) ? data[key] : undefined, value);
    if (restored !== undefined) result[key] = restored;
  }
  return result;
}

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
        kind: fc.constantFrom('object', 'patch', 'parts', 'model', 'recursive', 'family', 'named', 'oneOf'),
        entries,
        exact: fc.boolean(),
        computes: fc.boolean(),
      }),
    ),
  };
});

function make({ kind, of, entries, exact, computes }, registry) {
  if (kind in LEAVES) return LEAVES[kind]();
  if (kind in WRAPPERS) return WRAPPERS[kind](...make(of, registry), registry);
  const made = entries.map(([at, how, tree]) => [at, ...ENTRIES[how](at, ...make(tree, registry))]);
  const tokens = (some) => Object.fromEntries(some.map(([at, token]) => [`${at} entry`, token]));
  const json = (some, ...more) => object([...some.map(([at, , each]) => [at, each]), ...more]);
  const tag = (text) => ['type', fc.constant(text)];
  const options = { exact, ...(computes && { computed: COMPUTED, names: (each) => each.toLowerCase() }) };
  if (kind === 'object') return [lib.objectOf(tokens(made), options), json(made)];
  if (kind === 'patch')
    return [
      lib.objectOf(tokens(made), { ...options, partial: true }),
      json(made.map(([at, token, each]) => [at, token, maybe(each)])),
    ];
  if (kind === 'parts')
    return [
      lib.pipe(lib.objectOf(tokens(made), { exact }), lib.fromParts(lib.model(tokens(made), options))),
      json(made),
    ];
  if (kind === 'recursive') {
    class Link extends lib.model({ ...tokens(made), next: lib.optional(lib.lazy(() => Link)) }, options) {}
    return [Link, json(made, ['next', maybe(json(made))])];
  }
  const common = made.slice(0, 1);
  class Base extends lib.model(tokens(common), options) {}
  class Full extends lib.model(Base, tokens(made.slice(1))) {}
  if (kind === 'model') return [Full, json(made)];
  const either = fc.oneof(json(made, tag('full')), json(common, tag('bare')));
  if (kind === 'oneOf')
    return [
      lib.oneOf('type', { full: Full, bare: lib.objectOf({ ...tokens(common), type: String }, options) }),
      either,
    ];
  if (kind === 'named') {
    const Family = lib.family('Family', 'type');
    registry.register(lib.named(Family, 'full'), Full);
    registry.register(lib.named(Family, 'bare'), lib.objectOf({ ...tokens(common), type: String }, options));
    registry.wrap(lib.named(Family, 'full'), (inner) => (input, context) => context.build(inner, input));
    return [Family, either];
  }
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

test('what toPlain wrote, with the write-only fields added back, builds an equal value, and passes the JSON Schema of both drafts', () => {
  fc.assert(
    fc.property(cases, ({ registry, token, samples }) => {
      const checks = DRAFTS.map((target) => checkerFor(registry, token, target));
      for (const sample of samples) {
        const value = registry.build(token, sample);
        const text = JSON.stringify(lib.toPlain(token, value, { registry }));
        expect(text).not.toMatch(/secret|north/);
        const data = withSecrets(JSON.parse(text), sample);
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
