// `validateInput` on trees of every token, with sound and damaged input, against a build of the same input.
import fc from 'fast-check';
import { tokenFor } from './all-tokens/tokens';
import { inputs, pairs, trees } from './all-tokens/trees';

const SEED = 20_241_225;

const issuesOf = (promise) =>
  promise.then(
    () => [],
    ({ issues }) => issues.map(({ code, path, message }) => JSON.stringify([code, path, message])),
  );

/** Returns the property for these trees. It counts in `seen` the inputs that are refused, and those that make products. */
function agreement(arbitrary, seen) {
  const cases = arbitrary.chain((tree) =>
    fc.tuple(fc.constant(tree), fc.array(inputs(tree), { minLength: 3, maxLength: 3 })),
  );
  return fc.asyncProperty(cases, fc.boolean(), async ([tree, samples], slow) => {
    const { registry, token, made } = tokenFor(tree, slow);
    for (const input of samples) {
      const found = await issuesOf(registry.validateInput(token, input));
      expect(made).toEqual([]);
      expect(await issuesOf(registry.buildAsync(token, input))).toEqual(expect.arrayContaining(found));
      if (found.length) seen.refused++;
      if (made.splice(0).length) seen.withProducts++;
    }
  });
}

describe('validateInput makes no product, and reports only issues that a build reports', () => {
  test('for random trees', async () => {
    const seen = { refused: 0, withProducts: 0 };
    await fc.assert(agreement(trees, seen), { seed: SEED, numRuns: 600 });
    expect(Math.min(seen.refused, seen.withProducts)).toBeGreaterThan(200);
  });

  test('for each kind inside each other kind', async () => {
    const seen = { refused: 0, withProducts: 0 };
    for (const [index, arbitrary] of pairs.flatMap(([, arbitraries]) => arbitraries).entries())
      await fc.assert(agreement(arbitrary, seen), { seed: SEED + index, numRuns: 1 });
    expect(Math.min(seen.refused, seen.withProducts)).toBeGreaterThan(200);
  });
});
