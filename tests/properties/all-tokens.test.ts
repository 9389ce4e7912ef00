// Random trees of every token, on sound and damaged input, against an interpreter that shares no code with them.
import * as lib from 'factory-registry';
import fc from 'fast-check';
import { placesOf } from '../support/errors';

const NAMES = ['a', 'b', 'toString', '__proto__', `'"\\\n\${x}\u2028`];
const name = fc.constantFrom(...NAMES);

// A tree is plain data that says which tokens to compose.
const { tree: trees } = fc.letrec((tie) => {
  const named = fc.uniqueArray(fc.tuple(name, tie('tree')), {
    minLength: 1,
    maxLength: 3,
    selector: ([each]) => each,
  });
  const kinds = (...all) => fc.constantFrom(...all);
  return {
    tree: fc.oneof(
      { maxDepth: 5, depthSize: 'medium' },
      fc.record({
        kind: kinds('string', 'number', 'boolean', 'bigint', 'date', 'class', 'service', 'ref', 'item'),
      }),
      fc.record({
        kind: kinds(
          'list',
          'record',
          'optional',
          'nullable',
          'default',
          'pipe',
          'lazy',
          'attempt',
          'factory',
          'codec',
          'whole',
          'text',
        ),
        of: tie('tree'),
      }),
      fc.record({ kind: kinds('field', 'inherited', 'aliased'), name, of: tie('tree') }),
      fc.record({ kind: kinds('construct', 'builder', 'patch', 'oneOf', 'model', 'exact'), named }),
    ),
  };
});

class Leaf {
  constructor(readonly value) {}
}
class Built {}
class Item {
  constructor(readonly id) {}
}

/** With `slow`, factories take as many turns as their input says, so that parts finish out of order. */
function tokenFor(tree, slow) {
  const registry = new lib.Registry();
  registry.container.registerInstance('tenant', 'north');
  const maybeLater = (make) =>
    slow
      ? async (input) => {
          for (let turn = 0; turn < String(JSON.stringify(input)).length % 4; turn++) await 0;
          return make(input);
        }
      : make;
  registry.register(Leaf, maybeLater(leafOf));
  const fields = (named, options) =>
    named.reduce(
      (recipe, [each, of]) => recipe.field(each, make(of)),
      lib.builder((parts) => parts, options),
    );
  const entryOf = ([each, of]) => [
    each,
    ['class', 'list', ...Object.keys(SCALARS)].includes(of.kind) ? make(of) : lib.field(each, make(of)),
  ];
  const make = ({ kind, of, name, named }) =>
    ({
      string: () => String,
      number: () => Number,
      boolean: () => Boolean,
      bigint: () => BigInt,
      date: () => Date,
      class: () => Leaf,
      service: () => lib.service('tenant'),
      ref: () => lib.refTo(Item, { optional: true }),
      item: () => lib.withId(String, lib.construct(Item, [String])),
      list: () => lib.listOf(make(of)),
      record: () => lib.recordOf(make(of)),
      optional: () => lib.optional(make(of)),
      nullable: () => lib.nullable(make(of)),
      default: () =>
        lib.withDefault(
          make(of),
          maybeLater(() => 'default'),
        ),
      pipe: () =>
        lib.pipe(
          maybeLater((input) => input),
          make(of),
          (value) => [value],
        ),
      lazy: () => lib.lazy(() => make(of)),
      attempt: () => lib.attempt(make(of)),
      factory: (token = make(of)) =>
        lib.key('factory', (input, context) => context[slow ? 'buildAsync' : 'build'](token, input)),
      field: () => lib.field(['data', name], make(of)),
      inherited: () => lib.inherited(name, make(of)),
      construct: () =>
        lib.construct(
          (...values) => values,
          named.map(([each, part]) => lib.field(each, make(part))),
        ),
      codec: () => lib.codec(make(of), { decode: slow ? async (value) => [value] : (value) => [value] }),
      whole: () => lib.field([], make(of)),
      text: () => lib.fromText(make(of)),
      aliased: () => lib.field('other', make(of), { aliases: [name] }),
      model: () => {
        const [first, ...others] = named.map(entryOf);
        const Parent = lib.model(Built, Object.fromEntries([first]), {
          check: slow ? async () => undefined : undefined,
        });
        return class extends lib.model(Parent, Object.fromEntries(others)) {};
      },
      exact: () => lib.objectOf(Object.fromEntries(named.map(entryOf)), { exact: true }),
      builder: () => fields(named),
      patch: () => fields(named, { omitUndefined: true }),
      oneOf: () =>
        lib.oneOf(
          'type',
          Object.fromEntries(named.map(([tag, variant]) => [tag, lib.field('value', make(variant))])),
        ),
    })[kind]();
  return { registry, token: make(tree) };
}

function leafOf(input) {
  if (typeof input !== 'number') throw new Error('not a number');
  return new Leaf(input);
}

const SCALARS = {
  string: (input) => (typeof input === 'string' ? input : undefined),
  number: (input) => (typeof input === 'number' || input === '12' ? Number(input) : undefined),
  boolean: (input) => (typeof input === 'boolean' ? input : undefined),
  bigint: (input) => (Number.isInteger(input) || input === '12' ? BigInt(input) : undefined),
  date: (input) => (input === '2024-02-29' ? new Date(input) : undefined),
};
const isObject = (input) => typeof input === 'object' && input !== null && !Array.isArray(input);
const own = (input, key) => (isObject(input) && Object.hasOwn(input, key) ? input[key] : undefined);
const needsInput = ({ kind, of }) =>
  ['lazy', 'nullable', 'codec', 'whole', 'text'].includes(kind)
    ? needsInput(of)
    : kind in SCALARS || ['class', 'model', 'exact'].includes(kind);

const takesNull = ({ kind, of }) =>
  kind === 'nullable' ||
  (['lazy', 'optional', 'default', 'attempt', 'codec', 'whole', 'text'].includes(kind) && takesNull(of));

/** The naive reference. It gives the product, and appends to the lists in `found`. */
function reference(tree, input, place, found) {
  const { kind, of, name, named } = tree;
  const { path, outer, text } = place;
  const fault = (code, ...steps) => void found.faults.push([code, ...path, ...steps]);
  const into = (step, from = { ...place, input }) => ({
    path: [...from.path, step],
    outer: from,
    text: from.text,
  });
  const part = (token, value, at) =>
    value === undefined && needsInput(token)
      ? void found.faults.push(['INVALID_INPUT', ...at.path])
      : reference(token, value, { ...at, absent: value === undefined }, found);
  const inner = (given = found) => reference(of, input, place, given);

  if (kind in SCALARS) return SCALARS[kind](input) ?? fault('INVALID_INPUT');
  if (kind === 'class') return typeof input === 'number' ? new Leaf(input) : fault('FACTORY_FAILED');
  if (kind === 'service') return 'north';
  if (kind === 'ref')
    return ['string', 'number'].includes(typeof input) ? { ref: input } : fault('INVALID_INPUT');
  if (kind === 'item')
    return typeof input === 'string' ? (found.ids.push(input), new Item(input)) : fault('INVALID_INPUT');
  const none = input === undefined || (input === null && !takesNull(tree));
  if (kind === 'optional') return none ? undefined : inner();
  if (kind === 'nullable') return input === null ? null : inner();
  if (kind === 'default') return none ? 'default' : inner();
  const anew = () => reference(of, input, { path, outer, text }, found);
  if (kind === 'pipe') return [anew()];
  if (kind === 'factory') return anew();
  if (kind === 'lazy' || kind === 'whole') return inner();
  if (kind === 'text')
    return input === undefined
      ? part(of, input, { ...place, text: true })
      : reference(of, input, { ...place, text: true }, found);
  if (kind === 'codec') return [inner()];
  if (kind === 'attempt') {
    const tried = { faults: [], ids: [] };
    const missing = place.absent && needsInput(of);
    const value = missing ? tried.faults.push(['INVALID_INPUT', ...path]) : inner(tried);
    if (tried.faults.length) return { ok: false, error: distinct(tried.faults) };
    found.ids.push(...tried.ids);
    return { ok: true, value };
  }
  if (kind === 'inherited') {
    let owner = { path, outer, input, text };
    while (owner && own(owner.input, name) === undefined) owner = owner.outer;
    return part(of, own(owner?.input, name), into(name, owner));
  }
  if (kind === 'list') {
    if (!Array.isArray(input) && (!text || input === undefined || input === null))
      return fault('INVALID_INPUT');
    const items = Array.isArray(input) ? input : [input];
    return items.map((item, index) => reference(of, item, into(index, { path, outer, text }), found));
  }
  if (!isObject(input)) return fault('INVALID_INPUT');
  if (kind === 'record')
    return Object.fromEntries(
      Object.entries(input).map(([key, value]) => [
        key,
        reference(of, value, into(key, { path, outer, text }), found),
      ]),
    );
  if (kind === 'field') {
    const data = own(input, 'data') ?? {};
    return isObject(data)
      ? part(of, own(data, name), into(name, { ...into('data'), input: data }))
      : fault('INVALID_INPUT', 'data');
  }
  if (kind === 'aliased')
    return part(of, own(input, name), into(own(input, name) === undefined ? 'other' : name));
  if (kind === 'oneOf') {
    const variant = named.find(([tag]) => tag === input.type);
    if (variant) return part(variant[1], input.value, into('value'));
    return fault(input.type === undefined || input.type === null ? 'MISSING_TAG' : 'UNKNOWN_TAG', 'type');
  }
  const parts = named.map(([each, token]) => [each, part(token, own(input, each), into(each))]);
  if (kind === 'construct') return parts.map(([, value]) => value);
  if (kind === 'exact')
    for (const key of Object.keys(input))
      if (!named.some(([each]) => each === key)) fault('INVALID_INPUT', key);
  return Object.fromEntries(
    parts.filter(([, value]) => kind === 'builder' || kind === 'model' || value !== undefined),
  );
}

const distinct = (places) => [...new Set(places.map((place) => JSON.stringify(place)))];

/** Mostly what the tree expects, and now and then anything else. */
function inputs({ kind, of, name, named }) {
  const object = (entries) =>
    fc
      .tuple(...entries.map(([key, value]) => value.map((each) => [key, each])))
      .map((all) => Object.fromEntries(all.filter(([, each]) => each !== undefined)));
  const id = fc.constantFrom(...'ghijklmnopqrstuvw');
  const leaves = {
    string: id,
    item: id,
    ref: id,
    number: fc.constantFrom(1.5, '12'),
    boolean: fc.boolean(),
    date: fc.constant('2024-02-29'),
  };
  const sound = () => {
    if (kind === 'list') return fc.array(inputs(of), { maxLength: 3 });
    // The reference does not drop what is empty, and JSON has no `undefined`.
    if (kind === 'text') return inputs(of).map((each) => each && JSON.parse(JSON.stringify(each)));
    if (kind === 'record')
      return fc
        .array(fc.tuple(fc.constantFrom(...NAMES), inputs(of)), { maxLength: 3 })
        .map(Object.fromEntries);
    if (kind === 'field') return object([['data', object([[name, inputs(of)]])]]);
    if (kind === 'aliased') return object([[name, inputs(of)]]);
    if (kind === 'inherited') return fc.oneof(object([[name, inputs(of)]]), fc.constant(0));
    if (kind === 'oneOf')
      return fc.oneof(
        ...named.map(([tag, variant]) =>
          object([
            ['type', fc.constant(tag)],
            ['value', inputs(variant)],
          ]),
        ),
      );
    if (named) return object(named.map(([each, part]) => [each, inputs(part)]));
    return of ? inputs(of) : (leaves[kind] ?? fc.nat(99));
  };
  const damage = fc.constantFrom(undefined, null, 7, 'text', [], {}, { type: 'z', data: 1 });
  return fc.oneof({ arbitrary: sound(), weight: 9 }, { arbitrary: damage, weight: 1 });
}

/** A product in the form that the reference gives. It checks each `Ref` against the ids on the way. */
function plain(value, ids) {
  if (value instanceof lib.BuildError) return distinct(placesOf(value));
  if (Array.isArray(value)) return value.map((each) => plain(each, ids));
  if (!isObject(value) || [Leaf, Item, Date].some((type) => value instanceof type)) return value;
  if (!('toJSON' in value))
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, plain(each, ids)]));
  expect(value.value).toStrictEqual(ids.includes(value.id) ? new Item(value.id) : undefined);
  return { ref: value.id };
}

test.each([
  ['sync', false],
  ['async', true],
])('a %s build agrees with a naive reference', async (_mode, slow) => {
  const seen = { products: 0, failures: 0 };
  const cases = trees.chain((tree) =>
    fc.tuple(fc.constant(tree), fc.array(inputs(tree), { minLength: 3, maxLength: 3 })),
  );
  await fc.assert(
    fc.asyncProperty(cases, fc.integer({ min: 1, max: 3 }), async ([tree, samples], concurrency) => {
      const { registry, token } = tokenFor(tree, slow);
      for (const input of samples) {
        const found = { faults: [], ids: [] };
        const product = reference(tree, input, { path: [] }, found);
        const { value, error } = slow
          ? await registry.buildAsync(token, input, { concurrency }).then(
              (built) => ({ value: built }),
              (thrown) => ({ error: thrown }),
            )
          : registry.tryBuild(token, input);
        const isRepeat = ({ message }) => message.includes('is repeated');
        const issues = error?.issues ?? [];
        expect(distinct(placesOf({ issues: issues.filter((issue) => !isRepeat(issue)) }))).toEqual(
          distinct(found.faults),
        );
        expect(issues.filter(isRepeat)).toHaveLength(found.ids.length - new Set(found.ids).size);
        if (!error) expect(plain(value, found.ids)).toStrictEqual(product);
        seen[error ? 'failures' : 'products']++;
      }
    }),
    { seed: 20_241_221, numRuns: 600 },
  );
  expect(Math.min(seen.products, seen.failures)).toBeGreaterThan(300);
});
