import { builder, BuildError, key, listOf, oneOf, optional, Registry, subtypeOf } from 'factory-registry';
import fc from 'fast-check';
import { z } from 'zod';
import { fail, placesOf } from '../support/errors';

const settings = { seed: 20_240_229, numRuns: 300 };

// A tree is plain data that says which tokens to compose.
const { tree: trees } = fc.letrec((tie) => {
  const branches = fc.dictionary(fc.constantFrom('a', 'b', 'toString', 'x y'), tie('tree'), {
    minKeys: 1,
    maxKeys: 3,
  });
  return {
    tree: fc.oneof(
      { maxDepth: 4 },
      fc.record({ kind: fc.constantFrom('class', 'schema') }),
      fc.record({ kind: fc.constantFrom('list', 'optional', 'factory'), of: tie('tree') }),
      fc.record({ kind: fc.constantFrom('builder', 'oneOf', 'subtypeOf'), branches }),
    ),
  };
});

class Leaf {
  constructor(readonly value) {}
}
const mapValues = (object, map) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, map(value, name)]));

/** With `slow`, each leaf takes as many turns as its value says, so that parts finish out of order. */
function compile(tree, slow) {
  const registry = new Registry();
  const later = async (input, make) => {
    for (let turn = 0; turn < (Number.isInteger(input) ? input % 5 : 2); turn++) await 0;
    return make();
  };
  const leafOf = (input) => (typeof input === 'number' ? new Leaf(input) : fail(new Error('not a number')));
  registry.register(Leaf, slow ? (input) => later(input, () => leafOf(input)) : leafOf);
  const under = (token) => (input, context) =>
    context[slow ? 'buildAsync' : 'build'](token, input.value, 'value');

  const tokenOf = ({ kind, of, branches }) =>
    ({
      class: () => Leaf,
      schema: () => (slow ? z.number().refine((input) => later(input, () => true)) : z.number()),
      list: () => listOf(tokenOf(of)),
      optional: () => optional(tokenOf(of)),
      factory: (token = tokenOf(of)) =>
        key('factory', (input, context) => under(token)({ value: input }, context)),
      builder: () =>
        Object.entries(branches).reduce(
          (recipe, [name, branch]) => recipe.field(name, tokenOf(branch)),
          builder((parts) => parts),
        ),
      oneOf: () =>
        oneOf(
          'type',
          mapValues(branches, (branch) => key('variant', under(tokenOf(branch)))),
        ),
      subtypeOf() {
        class Base {}
        for (const [tag, branch] of Object.entries(branches)) {
          const type = class extends Base {};
          registry.register(
            type,
            builder((parts) => parts).part('value', tokenOf(branch), ({ value }) => value),
            { tag },
          );
        }
        registry.register(Base, subtypeOf(Base, 'type'));
        return Base;
      },
    })[kind]();
  return { registry, token: tokenOf(tree) };
}

/** The naive reference: what a tree makes of a good input. */
function reference({ kind, of, branches }, input) {
  if (kind === 'class') return new Leaf(input);
  if (kind === 'schema') return input;
  if (kind === 'list') return input.map((item) => reference(of, item));
  if (kind === 'optional') return input === null ? undefined : reference(of, input);
  if (kind === 'factory') return reference(of, input);
  if (kind === 'builder') return mapValues(branches, (branch, name) => reference(branch, input[name]));
  const value = reference(branches[input.type], input.value);
  return kind === 'oneOf' ? value : { value };
}

/** Inputs for a tree, each with the places of the faults that were planted in it. */
function samples(tree, faulty) {
  const { kind, of, branches } = tree;
  const at = (step, faults) => faults.map(([code, ...path]) => [code, step, ...path]);
  const good = (input) => ({ input, faults: [] });
  const bad = (input, ...place) => fc.constant({ input, faults: [place] });
  const or = (sound, ...planted) =>
    faulty
      ? fc.oneof({ arbitrary: sound, weight: 6 }, ...planted.map((arbitrary) => ({ arbitrary, weight: 1 })))
      : sound;

  if (kind === 'class' || kind === 'schema') {
    return or(fc.nat(99).map(good), bad('text', kind === 'class' ? 'FACTORY_FAILED' : 'INVALID_INPUT'));
  }
  if (kind === 'optional') return fc.oneof(fc.constant(good(null)), samples(of, faulty));
  if (kind === 'factory')
    return samples(of, faulty).map(({ input, faults }) => ({ input, faults: at('value', faults) }));
  if (kind === 'list') {
    const lists = fc.array(samples(of, faulty), { maxLength: 3 }).map((items) => ({
      input: items.map(({ input }) => input),
      faults: items.flatMap(({ faults }, index) => at(index, faults)),
    }));
    return or(lists, bad('text', 'INVALID_INPUT'));
  }
  if (kind === 'builder') {
    const records = fc.record(mapValues(branches, (branch) => samples(branch, faulty))).map((fields) => ({
      input: mapValues(fields, ({ input }) => input),
      faults: Object.keys(branches).flatMap((name) => at(name, fields[name].faults)),
    }));
    return or(records, bad([], 'INVALID_INPUT'));
  }
  const variants = Object.entries(branches).map(([type, branch]) =>
    samples(branch, faulty).map(({ input, faults }) => ({
      input: { type, value: input },
      faults: at('value', faults),
    })),
  );
  return or(fc.oneof(...variants), bad({ type: 'z' }, 'UNKNOWN_TAG', 'type'), bad({}, 'MISSING_TAG', 'type'));
}

const cases = (faulty) => trees.chain((tree) => fc.tuple(fc.constant(tree), samples(tree, faulty)));

function syncResult(tree, input) {
  const { registry, token } = compile(tree, false);
  return registry.tryBuild(token, input);
}

function asyncResult(tree, input, concurrency) {
  const { registry, token } = compile(tree, true);
  return registry.buildAsync(token, input, { concurrency }).then(
    (value) => ({ ok: true, value }),
    (error) => ({ ok: false, error }),
  );
}

test('the result equals that of a naive reference', () => {
  fc.assert(
    fc.property(cases(false), ([tree, { input }]) => {
      expect(syncResult(tree, input)).toStrictEqual({ ok: true, value: reference(tree, input) });
    }),
    settings,
  );
});

test('planted faults come back at exactly their paths', () => {
  fc.assert(
    fc.property(cases(true), ([tree, { input, faults }]) => {
      fc.pre(faults.length > 0);
      expect(placesOf(syncResult(tree, input).error)).toEqual(faults);
    }),
    settings,
  );
});

test('sync and async agree, and neither changes the input', async () => {
  const outcome = ({ value, error }) => (error ? placesOf(error) : value);
  await fc.assert(
    fc.asyncProperty(cases(true), fc.integer({ min: 1, max: 4 }), async ([tree, { input }], concurrency) => {
      const before = JSON.stringify(input);
      expect(outcome(await asyncResult(tree, input, concurrency))).toStrictEqual(
        outcome(syncResult(tree, input)),
      );
      expect(JSON.stringify(input)).toBe(before);
    }),
    settings,
  );
});

test('any JSON value gives a product or a BuildError', async () => {
  const names = fc.constantFrom('a', 'b', 'type', 'value', '__proto__', 'constructor');
  const { json } = fc.letrec((tie) => ({
    json: fc.oneof(
      { maxDepth: 3 },
      fc.jsonValue({ maxDepth: 1 }),
      names,
      fc.array(tie('json'), { maxLength: 3 }),
      fc.dictionary(names, tie('json')),
    ),
  }));
  await fc.assert(
    fc.asyncProperty(trees, json, async (tree, input) => {
      for (const { ok, error } of [syncResult(tree, input), await asyncResult(tree, input)]) {
        expect(ok || error instanceof BuildError).toBe(true);
        // A TypeError as a cause would be a crash inside the library, dressed up.
        expect(error?.causes(TypeError) ?? []).toEqual([]);
      }
    }),
    settings,
  );
});
