import { builder, key, listOf, oneOf, optional, Registry } from 'factory-registry';
import { tick } from '../support/async';
import { buildError, fail, placesOf, rejectionOf } from '../support/errors';

const Tree = key('Tree');
const Trees = listOf(Tree);
const treeOf = (build, options = {}) => new Registry(options).register(Tree, build);
const nested = (levels) => ({ type: 'tree', children: levels > 1 ? [nested(levels - 1)] : [] });

/** A ring of nodes, each of which refers to the next twice. */
function ring(size) {
  const nodes = Array.from({ length: size }, () => ({ type: 'tree', children: [] }));
  nodes.forEach((node, index) => node.children.push(...Array(2).fill(nodes[(index + 1) % size])));
  return nodes[0];
}

const composed = oneOf('type', {
  tree: optional(
    builder((parts) => parts)
      .field('type')
      .field('children', optional(Trees)),
  ),
});

test('maxDepth counts nested builds exactly, sync and async', async () => {
  const sync = treeOf((n, context) => (n > 1 ? context.build(Tree, n - 1, 'next') : 'leaf'), { maxDepth: 3 });
  const async = treeOf((n, context) => (n > 1 ? context.buildAsync(Tree, n - 1, 'next') : 'leaf'), {
    maxDepth: 3,
  });
  expect([sync.build(Tree, 3), await sync.buildAsync(Tree, 3), await async.buildAsync(Tree, 3)]).toEqual(
    Array(3).fill('leaf'),
  );
  const errors = [
    buildError(() => sync.build(Tree, 4)),
    await rejectionOf(sync.buildAsync(Tree, 4)),
    await rejectionOf(async.buildAsync(Tree, 4)),
  ];
  for (const error of errors) expect(placesOf(error)).toEqual([['TOO_DEEP', 'next', 'next', 'next']]);
});

test('input nested 200 levels builds through every kind of token', async () => {
  expect(treeOf(composed).build(Tree, nested(200))).toEqual(nested(200));
  expect(await treeOf(composed).buildAsync(Tree, nested(200))).toEqual(nested(200));
});

test('the same object used twice is no cycle', async () => {
  const leaf = nested(2);
  const input = { type: 'tree', children: [leaf, leaf] };
  expect(treeOf(composed).build(Tree, input)).toEqual(input);
  expect(await treeOf(composed).buildAsync(Tree, input)).toEqual(input);
});

function expectTooDeep(error) {
  expect(error.issues.map(({ code }) => code)).toEqual(['TOO_DEEP']);
  expect(error.message.length).toBeLessThan(400);
}

const swallowed = (action) => {
  try {
    return action();
  } catch {
    return 'swallowed';
  }
};

test.each([
  ['composed tokens', composed],
  ['a factory', ({ children }, context) => context.build(Trees, children)],
  [
    'a factory that swallows errors',
    ({ children }, context) => children.map((child) => swallowed(() => context.build(Tree, child))),
  ],
  [
    'a factory that throws its own',
    ({ children }, context) => swallowed(() => context.build(Trees, children)) && fail(new Error('own')),
  ],
])('cyclic input ends at once with %s', async (_name, source) => {
  const registry = treeOf(source);
  expectTooDeep(buildError(() => registry.build(Tree, ring(1))));
  expectTooDeep(await rejectionOf(registry.buildAsync(Tree, ring(1))));
});

describe.each([
  ['a list', async ({ children }, context) => context.buildAsync(Trees, await tick().then(() => children))],
  [
    'Promise.all',
    async ({ children }, context) =>
      Promise.all((await children).map((child) => context.buildAsync(Tree, child))),
  ],
  [
    'allSettled',
    async ({ children }, context) =>
      Promise.allSettled((await children).map((child) => context.buildAsync(Tree, child))),
  ],
  [
    'copies',
    async ({ children }, context) =>
      context.buildAsync(
        Trees,
        (await children).map((child) => ({ ...child })),
      ),
  ],
])('factories that await and go on with %s', (_name, source) => {
  test.each([1, 60])('end on a ring of %p, and nothing runs on', async (size) => {
    let calls = 0;
    const registry = treeOf((input, context) => (calls++, source(input, context)));
    expectTooDeep(await rejectionOf(registry.buildAsync(Tree, ring(size))));
    const atTheEnd = calls;
    await tick();
    await tick();
    expect(calls).toBe(atTheEnd);
    expect(calls).toBeLessThan(30_000);
  });
});

test('an async factory that a sync build has refused does not go on with cyclic input', async () => {
  let calls = 0;
  const registry = treeOf(async ({ children }, context) => (calls++, context.build(Trees, await children)));
  expect(buildError(() => registry.build(Tree, ring(1))).code).toBe('ASYNC_FACTORY');
  await tick();
  expect(calls).toBe(1);
});

test('a stack that runs out before maxDepth is TOO_DEEP too', async () => {
  const registry = treeOf(composed, { maxDepth: Infinity });
  expectTooDeep(buildError(() => registry.build(Tree, ring(1))));
  expectTooDeep(await rejectionOf(registry.buildAsync(Tree, ring(1))));
});

test('a wide tree that is larger than the crowd builds whole', async () => {
  const registry = treeOf(async (levels, context) => {
    await tick();
    const sizes = await context.buildAsync(Trees, Array(levels && 3).fill(levels - 1));
    return sizes.reduce((sum, size) => sum + size, 1);
  });
  expect(await registry.buildAsync(Tree, 9)).toBe((3 ** 10 - 1) / 2);
});

test('parts that wait for one another beyond the crowd still finish', async () => {
  const ids = Array.from({ length: 5_100 }, (_, id) => id);
  let [arrived, release] = [0, undefined];
  const all = new Promise((resolve) => (release = resolve));
  const registry = treeOf((id) => (++arrived === ids.length && release(), all.then(() => id)));
  expect(await registry.buildAsync(Trees, ids, { concurrency: Infinity })).toEqual(ids);
});
