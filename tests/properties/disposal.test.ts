// Builds of random trees that fail, are aborted or lose their scope at random. Jest fails a test in which a rejection
// is unhandled.
import fc from 'fast-check';
import { tick } from '../support/async';
import { verify } from './disposal/laws';
import { ScopeTree, scopeTrees } from './disposal/scope-tree';
import { useFakeClock } from './disposal/timeline';
import { INPUT, productsIn, trees, World } from './disposal/world';

const SEED = 20_241_224;

/** Each function builds the token, and gives `receive` what the caller gets. */
const CALLERS = {
  build: (scope, token, _options, receive) => receive(scope.build(token, INPUT)),
  buildAsync: async (scope, token, options, receive) =>
    receive(await scope.buildAsync(token, INPUT, options)),
  async buildEach(scope, token, { wanted, ...options }, receive) {
    const inputs = [INPUT, INPUT, INPUT, INPUT];
    for await (const item of scope.buildEach(token, inputs, { ...options, onError: () => undefined })) {
      receive(item);
      if (--wanted === 0) break;
    }
  },
};

const scenarios = fc.record({
  tree: trees,
  seed: fc.integer({ min: 1, max: 2 ** 30 }),
  odds: fc.constantFrom(3, 8, 40),
  concurrency: fc.integer({ min: 1, max: 3 }),
  wanted: fc.integer({ min: 1, max: 5 }),
  interruption: fc.constantFrom('none', 'none', 'abort', 'dispose'),
  interruptAt: fc.nat(6),
});

function diceFrom(state) {
  return (sides) => (state = (state * 48_271) % (2 ** 31 - 1)) % sides;
}

async function check(caller, timing, { tree, seed, odds, concurrency, wanted, interruption, interruptAt }) {
  const world = new World(diceFrom(seed), odds, timing);
  const token = world.tokenFor(tree);
  const scope = world.registry.createScope();
  const controller = new AbortController();
  let reported = 0;
  let isScopeOpen = true;
  const held = new Set();
  const expectHeldOpen = () =>
    expect([...held].filter(({ disposals, isClosed }) => isScopeOpen && (disposals || isClosed))).toEqual([]);
  const disposeScope = () => {
    isScopeOpen = false;
    return scope.dispose().catch(({ errors }) => (reported += errors.length));
  };
  const interrupt = { none: () => undefined, abort: () => controller.abort(), dispose: disposeScope }[
    interruption
  ];
  world.onStep = () => {
    if (interruptAt-- === 0) void (world.dice(2) ? interrupt() : world.later(interrupt));
  };
  // `Promise.all` and a factory's `context.build` leave parts running when the build fails.
  const isStillRunning = timing === 'mixed' || JSON.stringify(tree).includes('"all"');
  const isOrderly = caller !== 'buildEach' && interruption === 'none' && !isStillRunning;

  try {
    await CALLERS[caller](scope, token, { signal: controller.signal, concurrency, wanted }, (value) => {
      for (const product of productsIn(value)) held.add(product);
    });
  } catch (thrown) {
    if (thrown.name !== 'BuildError' && thrown !== controller.signal.reason) throw thrown;
    if (caller === 'buildAsync' && isOrderly)
      expect(world.made.filter(({ isClosed }) => !isClosed)).toEqual([]);
  }
  await tick();
  expectHeldOpen();
  // The product of an inherited field stays with a build that succeeds.
  const lost = world.made.filter((product) => !held.has(product) && !product.isShared);
  expect(lost.filter(({ isClosed }) => !isClosed)).toEqual([]);

  await disposeScope();
  const isDisposedRightly = ({ disposals, owners }) => {
    if (!owners.length) return disposals === 1;
    // The parts of an owner that arrives after its build has stopped may have been disposed before it existed.
    return disposals <= (isOrderly || owners.some((owner) => held.has(owner)) ? 0 : 1);
  };
  expect(world.made.filter((product) => !isDisposedRightly(product) || !product.isClosed)).toEqual([]);
  expect([reported, world.misdirected]).toEqual([world.failedDisposals, []]);
  return { held: held.size, lost: lost.length };
}

// With the timing `mixed`, async factories also run where nothing can await them.
test.each([
  ['build', 'sync'],
  ['build', 'mixed'],
  ['buildAsync', 'async'],
  ['buildAsync', 'mixed'],
  ['buildEach', 'async'],
])(
  '%s of %s factories disposes each product once, and none that the caller holds',
  async (caller, timing) => {
    const seen = { held: 0, lost: 0 };
    const property = fc.asyncProperty(scenarios, async (scenario) => {
      const { held, lost } = await check(caller, timing, scenario);
      seen.held += held;
      seen.lost += lost;
    });
    await fc.assert(property, { seed: SEED, numRuns: 400 });
    expect(Math.min(seen.held, seen.lost)).toBeGreaterThan(10);
  },
);

describe('a tree of scopes', () => {
  useFakeClock();

  test.each([
    ['without a timeout', false],
    ['with a timeout', true],
  ])('%s closes each resource once and after its users, and reports each failure', async (_, hasTimeout) => {
    const seen = {};
    const property = fc.asyncProperty(scopeTrees, async (scenario) => {
      const tree = new ScopeTree(hasTimeout);
      await tree.run(scenario);
      for (const [name, count] of Object.entries(verify(tree))) seen[name] = (seen[name] ?? 0) + count;
    });
    await fc.assert(property, { seed: SEED, numRuns: 300, includeErrorInReport: true });
    expect(Object.entries(seen).filter(([, count]) => count < 10)).toEqual([]);
  });
});
