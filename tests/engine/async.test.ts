import { builder, key, listOf, oneOf, optional, Registry } from 'factory-registry';
import { getEventListeners } from 'node:events';
import { runInNewContext } from 'node:vm';
import { deferred, never, tick } from '../support/async';
import { buildError, fail, placesOf, rejectionOf } from '../support/errors';

let registry: Registry;
beforeEach(() => (registry = new Registry()));

/** Waits as many turns as its input says, and fails for a negative one. */
const Slow = key('Slow', async (turns) => {
  for (let turn = 0; turn < Math.abs(turns); turn++) await tick();
  return turns < 0 ? fail(new Error('negative')) : turns;
});

function counted() {
  const state = { running: 0, peak: 0, started: 0 };
  const token = key('Counted', async (input) => {
    state.started++;
    state.peak = Math.max(state.peak, ++state.running);
    await tick();
    state.running--;
    return input;
  });
  return { state, token };
}

test('async factories work at any depth, and results keep their order', async () => {
  const line = oneOf('type', {
    a: builder((parts) => parts)
      .field('n', optional(Slow))
      .compute('c', async () => 'c'),
  });
  const input = [{ type: 'a', n: 3 }, { type: 'a' }, { type: 'a', n: 0 }];
  expect(await registry.buildAsync(listOf(line), input)).toEqual([
    { n: 3, c: 'c' },
    { c: 'c' },
    { n: 0, c: 'c' },
  ]);
});

test('issues come in the order of the input, not of time, and stop at 100', async () => {
  const error = await rejectionOf(registry.buildAsync(listOf(Slow), [-9, 1, ...Array(200).fill(-1)]));
  expect(error.issues.map(({ path }) => path[0])).toEqual([
    0,
    ...Array.from({ length: 99 }, (_, index) => index + 2),
  ]);
});

test.each([
  [undefined, 16],
  [1, 1],
  [3, 3],
  [Infinity, 40],
])('concurrency %p runs %p items at a time', async (concurrency, peak) => {
  const { state, token } = counted();
  await registry.buildAsync(listOf(token), Array(40).fill({}), { concurrency });
  expect(state.peak).toBe(peak);
});

test('the limit is per list, and the parts of a builder all run side by side', async () => {
  const { state, token } = counted();
  const recipe = builder((parts) => parts)
    .part('a', listOf(token))
    .part('b', listOf(token))
    .part('c', listOf(token));
  await recipe.buildAsync([1, 2, 3], { concurrency: 2 });
  expect(state.peak).toBe(6);
});

test.each([0, -1, 0.5, NaN])('concurrency %p is refused', async (concurrency) => {
  await expect(registry.buildAsync(Slow, 0, { concurrency })).rejects.toThrow(RangeError);
});

test.each([
  ['a promise', () => Promise.resolve(7)],
  ['a promise from another realm', () => runInNewContext('Promise.resolve(7)')],
  ['a thenable', () => ({ then: (resolve) => resolve(7) })],
])('%s is awaited by buildAsync and refused by build', async (_name, make) => {
  const token = listOf(key('Late', make));
  expect(await registry.buildAsync(token, [0])).toEqual([7]);
  const error = buildError(() => registry.build(token, [0]));
  expect(placesOf(error)).toEqual([['ASYNC_FACTORY', 0]]);
  expect(error.message).toMatch(/the factory of Late returned a promise.*buildAsync/);
});

test('a promise of nothing fails for a class token', async () => {
  const error = await rejectionOf(registry.register(Date, async () => undefined).buildAsync(Date, 0));
  expect(error.message).toMatch(/returned undefined/);
});

test('context.build stays sync inside an async build, and both kinds extend the path', async () => {
  const Sync = key('Sync', (input, context) => context.build(Slow, input, 'sync'));
  const Async = key('Async', (input, context) => context.buildAsync(Slow, input, ['async', 1]));
  const error = await rejectionOf(
    builder((parts) => parts)
      .part('a', Sync)
      .part('b', Async)
      .buildAsync(-1),
  );
  expect(placesOf(error)).toEqual([
    ['ASYNC_FACTORY', 'a', 'sync'],
    ['FACTORY_FAILED', 'b', 'async', 1],
  ]);
});

test('concurrent builds keep their own input, path and scope', async () => {
  const Tenant = key('Tenant');
  const Outer = key('Outer', async ({ id }, context) => {
    await context.buildAsync(Slow, id % 2 ? -(id % 5) - 1 : id % 5, id);
    return [id, context.build(Tenant, 0)];
  });
  const ids = Array.from({ length: 40 }, (_, id) => id);
  const results = await Promise.all(
    ids.map((id) =>
      registry
        .createScope()
        .register(Tenant, () => `t${id}`)
        .buildAsync(Outer, { id })
        .catch(({ path }) => path),
    ),
  );
  expect(results).toEqual(ids.map((id) => (id % 2 ? [id] : [id, `t${id}`])));
});

describe('abort', () => {
  const reason = new Error('gone');

  test('before the start runs no factory', async () => {
    const { state, token } = counted();
    expect(await rejectionOf(registry.buildAsync(token, 0, { signal: AbortSignal.abort(reason) }))).toBe(
      reason,
    );
    expect(state.started).toBe(0);
  });

  test('rejects with the reason though a factory never ends', async () => {
    const controller = new AbortController();
    const building = registry.buildAsync(listOf(key('Stuck', never)), [0], { signal: controller.signal });
    controller.abort('any value');
    expect(await rejectionOf(building)).toBe('any value');
  });

  test('starts no more items, and a waiting factory can build no more parts', async () => {
    const controller = new AbortController();
    const gate = deferred();
    const seen = [];
    const token = key('Waiting', async (input, context) => {
      await gate.promise;
      seen.push(await rejectionOf(context.buildAsync(Slow, input)));
    });
    const building = registry.buildAsync(listOf(token), Array(9).fill(0), {
      signal: controller.signal,
      concurrency: 2,
    });
    controller.abort(reason);
    gate.resolve();
    expect(await rejectionOf(building)).toBe(reason);
    await tick();
    expect(seen).toEqual([reason, reason]);
  });

  test('factories see the signal, and many builds share one listener that goes with the last', async () => {
    const { signal } = new AbortController();
    const Signal = key('Signal', (_input, context) => context.signal);
    const Outer = key('Outer', async (_input, context) => context.build(Signal, await tick()));
    const builds = Array.from({ length: 30 }, () => registry.buildAsync(Outer, 0, { signal }));
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    expect(new Set(await Promise.all(builds))).toEqual(new Set([signal]));
    expect(getEventListeners(signal, 'abort')).toHaveLength(0);
    expect(registry.build(Signal, 0)).toBeUndefined();
  });
});
