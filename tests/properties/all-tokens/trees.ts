// A tree is plain data that says which tokens to compose. This file generates trees, and inputs for them.
import fc from 'fast-check';

const NAMES = ['a', 'b', 'toString', '__proto__', `'"\\\n\${x}\u2028`];

export const SERVICES = ['service', 'optionalService', 'absentService', 'allServices', 'noServices'];
const LEAVES = ['string', 'number', 'boolean', 'bigint', 'date', 'class', 'ref', 'item', ...SERVICES];
/** A named factory, a wrapped token and a registration with `dispose`. Each builds what its child builds. */
export const REGISTERED = ['name', 'wrapped', 'owned'];
export const CHOICES = ['oneOf', 'family', 'onlyKey', 'ownKey'];
/** A factory with the child as its `schema`, and a reference to a section of the child. Each builds `[product]`. */
export const CONFIGURED = ['schema', 'section', 'onDemand', 'unshared'];
const WRAPPERS = [
  ...['list', 'record', 'optional', 'nullable', 'default', 'pipe', 'lazy', 'attempt', 'factory', 'codec'],
  ...['whole', 'text', 'field', 'inherited', 'aliased'],
  ...REGISTERED,
  ...CONFIGURED,
];
/** What a model or an `objectOf` can have. Each is a kind of tree, and `also` adds the others to that kind. */
const FEATURES = ['model', 'exact', 'partial', 'computed', 'writeOnly', 'meta'];
/** `fromParts(object)`, `fromParts(object, base)`, and the object piped into `fromParts(object)`. */
const FROM_PARTS = ['parts', 'copy', 'rebuilt'];
export const OBJECTS = [...FEATURES, ...FROM_PARTS];
const AGGREGATES = ['construct', 'builder', 'omitting', ...CHOICES, ...OBJECTS];

/** Returns whether an object has a feature. A model cannot be partial. */
export function has({ kind, also }, feature) {
  if (feature === 'model' && kind === 'partial') return false;
  if (feature === 'partial' && kind !== 'partial' && has({ kind, also }, 'model')) return false;
  return kind === feature || also.includes(feature);
}

/** Returns whether a tree is a service, alone or behind tokens that do not look at the input. */
export const isService = ({ kind, of }) =>
  SERVICES.includes(kind) || (['lazy', 'whole', ...REGISTERED].includes(kind) && isService(of));

const name = fc.constantFrom(...NAMES);

/** Returns the trees of one of these kinds, with `inner` as each child. */
function nodes(kinds, inner) {
  const kind = fc.constantFrom(...kinds);
  if (LEAVES.includes(kinds[0])) return fc.record({ kind });
  if (WRAPPERS.includes(kinds[0])) return fc.record({ kind, name, of: inner });
  return fc.record({
    kind,
    named: fc.uniqueArray(fc.tuple(name, inner), { minLength: 1, maxLength: 3, selector: ([each]) => each }),
    also: fc.subarray(FEATURES, { maxLength: 3 }),
    spelling: fc.constantFrom('inside', 'around'),
  });
}

export const { trees } = fc.letrec((tie) => ({
  trees: fc.oneof(
    { maxDepth: 5, depthSize: 'medium' },
    nodes(LEAVES),
    { arbitrary: nodes(WRAPPERS, tie('trees')), weight: 2 },
    nodes(AGGREGATES, tie('trees')),
  ),
}));

const isRare = (kind) =>
  kind !== 'oneOf' && [...SERVICES, ...OBJECTS, ...REGISTERED, ...CONFIGURED, ...CHOICES].includes(kind);

/** Random trees may miss a pair of kinds. These put each rare kind inside and around every kind. */
export const pairs = [...WRAPPERS, ...AGGREGATES].map((outer) => [
  outer,
  [...LEAVES, ...WRAPPERS, ...AGGREGATES]
    .filter((inner) => isRare(outer) || isRare(inner))
    .map((inner) => nodes([outer], nodes([inner], nodes(LEAVES)))),
]);

/** Returns inputs that are mostly what the tree expects, and now and then anything else. */
export function inputs({ kind, of, name, named }) {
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
    if (kind !== 'schema' && CONFIGURED.includes(kind))
      return object([
        ['pick', fc.constant('x')],
        ['items', object([['x', inputs(of)]])],
      ]);
    if (kind === 'onlyKey' || kind === 'ownKey')
      return fc.oneof(
        ...named.map(([tag, variant]) =>
          object([[kind === 'ownKey' ? `${tag}/1` : tag, object([['value', inputs(variant)]])]]),
        ),
      );
    if (CHOICES.includes(kind))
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
