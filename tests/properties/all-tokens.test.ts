// Trees of every token, on sound and damaged input, against an interpreter that shares no code with them.
import * as lib from 'factory-registry';
import fc from 'fast-check';
import { placesOf } from '../support/errors';
import { hiddenKey, Item, Leaf, Tenant } from './all-tokens/products';
import { distinct, isObject, reference } from './all-tokens/reference';
import { tokenFor } from './all-tokens/tokens';
import { inputs, pairs, trees } from './all-tokens/trees';

const SEED = 20_241_221;

/** Returns a product in the form that the reference gives, and checks each `Ref` against the ids on the way. */
function plain(value, ids) {
  if (value instanceof lib.BuildError) return distinct(placesOf(value));
  if (Array.isArray(value)) return value.map((each) => plain(each, ids));
  if (!isObject(value) || [Leaf, Item, Tenant, Date].some((type) => value instanceof type)) return value;
  if (!('toJSON' in value))
    return Object.fromEntries(
      Object.entries(Object.getOwnPropertyDescriptors(value)).map(([key, property]) => [
        property.enumerable ? key : hiddenKey(key),
        plain(property.value, ids),
      ]),
    );
  expect(value.value).toStrictEqual(ids.includes(value.id) ? new Item(value.id) : undefined);
  return { ref: value.id };
}

/** Returns the property that builds of these trees agree with the reference. It counts their outcomes in `seen`. */
function agreement(arbitrary, slow, seen) {
  const cases = arbitrary.chain((tree) =>
    fc.tuple(fc.constant(tree), fc.array(inputs(tree), { minLength: 3, maxLength: 3 })),
  );
  return fc.asyncProperty(cases, fc.integer({ min: 1, max: 3 }), async ([tree, samples], concurrency) => {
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
      // An inherited field is built once, however many parts read it.
      const ids = found.ids
        .filter((each) => each === found.ids.find(({ tree, at }) => tree === each.tree && at === each.at))
        .map(({ id }) => id);
      expect(issues.filter(isRepeat)).toHaveLength(ids.length - new Set(ids).size);
      if (!error) expect(plain(value, ids)).toStrictEqual(product);
      seen[error ? 'failures' : 'products']++;
    }
  });
}

describe.each([
  ['a sync', false],
  ['an async', true],
])('%s build agrees with a naive reference', (_mode, slow) => {
  test('for random trees', async () => {
    const seen = { products: 0, failures: 0 };
    await fc.assert(agreement(trees, slow, seen), { seed: SEED, numRuns: 600 });
    expect(Math.min(seen.products, seen.failures)).toBeGreaterThan(300);
  });

  test.each(pairs)('for each kind inside %s', async (_outer, arbitraries) => {
    const seen = { products: 0, failures: 0 };
    for (const [index, arbitrary] of arbitraries.entries())
      await fc.assert(agreement(arbitrary, slow, seen), { seed: SEED + index, numRuns: 1 });
    expect(seen.products).toBeGreaterThan(arbitraries.length);
  });
});
