// Composes the library's tokens as a tree says.
import { inspect } from 'node:util';
import * as lib from 'factory-registry';
import { fail } from '../../support/errors';
import { Item, Leaf, NORTH, SOUTH, TRIGGERS } from './products';
import { has, isService, OBJECTS } from './trees';

class Built {}

/**
 * Returns the token of a tree and its registry. With `slow`, functions take as many turns as their input says, so that
 * parts finish out of order. `made` gets the name of each function that is called to make a product.
 */
export function tokenFor(root, slow) {
  const registry = new lib.Registry();
  const made = [];
  const noted =
    (name, make) =>
    (...args) => (made.push(name), make(...args));
  registry.container.registerInstance('tenant', NORTH);
  for (const tenant of [NORTH, SOUTH]) registry.container.registerInstance('tenants', tenant);
  const maybeLater = (make) =>
    slow
      ? async (input) => {
          for (let turn = 0; turn < inspect(input).length % 4; turn++) await 0;
          return make(input);
        }
      : make;
  registry.register(Leaf, noted('factory', maybeLater(leafOf)));
  const fields = (named, options) =>
    named.reduce(
      (recipe, [each, of]) => recipe.field(each, make(of)),
      lib.builder(
        noted('builder', (parts) => parts),
        options,
      ),
    );
  // A class is no source, unless it is a model.
  const register = (key, token, options) => {
    registry.register(key, typeof token === 'function' ? lib.lazy(() => token) : token, options);
    return key;
  };
  const variantsOf = (named) =>
    Object.fromEntries(named.map(([tag, variant]) => [tag, lib.field('value', make(variant))]));
  const picked = (of, options) => {
    const items = lib.instancesOf('items', make(of), options);
    return lib.pipe(lib.objectOf({ pick: lib.instanceIn(items), items }), ({ pick }) => [pick]);
  };
  const make = (tree, { kind, of, name, named } = tree) =>
    OBJECTS.includes(kind)
      ? objectTokenFor(tree, make, maybeLater, noted)
      : {
          string: () => String,
          number: () => Number,
          boolean: () => Boolean,
          bigint: () => BigInt,
          date: () => Date,
          class: () => Leaf,
          service: () => lib.service('tenant'),
          optionalService: () => lib.service('tenant', { optional: true }),
          absentService: () => lib.service('absent', { optional: true }),
          allServices: () => lib.service('tenants', { all: true }),
          noServices: () => lib.service('absent', { all: true, optional: true }),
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
              noted(
                'step',
                maybeLater((input) => input),
              ),
              make(of),
              (value) => [value],
            ),
          lazy: () => lib.lazy(() => make(of)),
          attempt: () => lib.attempt(make(of)),
          factory: (token = make(of)) =>
            lib.key(
              'factory',
              noted('key', (input, context) => context[slow ? 'buildAsync' : 'build'](token, input)),
            ),
          field: () => lib.field(['data', name], make(of)),
          inherited: () => lib.inherited(name, make(of)),
          construct: () =>
            lib.construct(
              noted('construct', (...values) => values),
              named.map(([each, part]) => lib.field(each, make(part))),
            ),
          codec: () => lib.codec(make(of), { decode: slow ? async (value) => [value] : (value) => [value] }),
          whole: () => lib.field([], make(of)),
          text: () => lib.fromText(make(of)),
          aliased: () => lib.field('other', make(of), { aliases: [name] }),
          builder: () => fields(named),
          omitting: () => fields(named, { omitUndefined: true }),
          name: () => register(lib.named(lib.key('Named'), name), make(of)),
          owned: () => register(lib.key('Owned'), make(of), { dispose: () => undefined }),
          wrapped: (key = register(lib.key('Wrapped'), make(of))) => {
            registry.wrap(key, (inner) => lib.pipe(inner, slow ? async (value) => value : (value) => value));
            return key;
          },
          family: (family = lib.family('Family', 'type')) => {
            for (const [tag, variant] of named)
              register(lib.named(family, tag), lib.field('value', make(variant)));
            return family;
          },
          oneOf: () => lib.oneOf('type', variantsOf(named)),
          onlyKey: () => lib.oneOf({ tag: 'onlyKey' }, variantsOf(named)),
          ownKey: () => lib.recordOf(lib.oneOf({ tag: 'ownKey', separator: '/' }, variantsOf(named))),
          schema: (key = lib.key('Checked')) => {
            registry.register(
              key,
              noted(
                'factory',
                maybeLater((value) => [value]),
              ),
              { schema: make(of) },
            );
            return key;
          },
          section: () => picked(of),
          onDemand: () => picked(of, { onDemand: true }),
          unshared: () => picked(of, { shared: false }),
        }[kind]();
  return { registry, token: make(root), made };
}

function leafOf(input) {
  if (typeof input !== 'number') throw new Error('not a number');
  return new Leaf(input);
}

/** The kinds that read the field of their entry's name with no `field` around them. */
const BARE = ['string', 'number', 'boolean', 'bigint', 'date', 'class', 'list', 'record', ...OBJECTS];

const isBare = ({ kind, of }) =>
  BARE.includes(kind) || (['optional', 'default', 'nullable'].includes(kind) && isBare(of));

function objectTokenFor(tree, make, maybeLater, noted) {
  const { kind, named, spelling } = tree;
  const entries = named.map(([name, of], index) => {
    const placed = (token) => (isBare(of) || isService(of) ? token : lib.field(name, token));
    if (index > 0 || !has(tree, 'writeOnly')) return [name, placed(make(of))];
    return [name, spelling === 'inside' ? placed(lib.writeOnly(make(of))) : lib.writeOnly(placed(make(of)))];
  });
  const valuesOf = (parts, names = named.map(([name]) => name)) =>
    names.map((name) => (Object.hasOwn(parts, name) ? parts[name] : undefined));
  const throwing = (trigger, error, result) =>
    maybeLater((parts) => (valuesOf(parts).includes(trigger) ? fail(error) : result(parts)));
  // A computed value's token does not run, so this token would fail the build if it did.
  const unused = lib.listOf(make(named[0][1]));
  const options = {
    exact: has(tree, 'exact'),
    meta: has(tree, 'meta') ? { id: 'Named', description: 'Changes no build' } : undefined,
    check: throwing(TRIGGERS.check, new lib.InputError('refused by check'), (parts) =>
      'values' in parts ? fail(new Error('computed before the check')) : undefined,
    ),
    computed: has(tree, 'computed')
      ? {
          values: [
            unused,
            noted('computed', throwing(TRIGGERS.input, new lib.InputError('refused'), valuesOf)),
          ],
          seen: [unused, throwing(TRIGGERS.program, new Error('failed'), (parts) => 'values' in parts)],
        }
      : undefined,
  };
  const token = has(tree, 'model')
    ? modelFor(entries, options, maybeLater)
    : lib.objectOf(Object.fromEntries(entries), { ...options, partial: has(tree, 'partial') });

  if (kind === 'parts') return lib.fromParts(token);
  if (kind === 'rebuilt') return lib.pipe(token, lib.fromParts(token));
  if (kind !== 'copy') return token;
  const base = Object.fromEntries([...named.map(([name]) => [name, 'base']), ['values', 'stale']]);
  return lib.fromParts(token, Object.freeze(has(tree, 'model') ? new token(base) : base));
}

/** The parent has the first entry. With computed values, the subclass replaces an entry and a computed value of its parent. */
function modelFor([first, ...others], { computed, ...options }, maybeLater) {
  const Parent = lib.model(Built, Object.fromEntries(computed ? [first, ['seen', Boolean]] : [first]), {
    computed: computed && {
      early: [String, maybeLater(() => 'parent')],
      ...Object.fromEntries(others.map(([name]) => [name, [String, () => fail(new Error('replaced'))]])),
    },
  });
  return class extends lib.model(Parent, Object.fromEntries(others), {
    ...options,
    computed: computed && { ...computed, late: [String, maybeLater(({ early }) => `after ${early}`)] },
  }) {};
}
