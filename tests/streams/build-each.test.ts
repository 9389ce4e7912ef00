import { key, Registry } from 'factory-registry';
import { PassThrough, Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { collect, never, tick } from '../support/async';
import { fail, placesOf, rejectionOf } from '../support/errors';

const registry = new Registry();
const Double = key('Double', async (n) => {
  for (let turn = 0; turn < (n * 7) % 4; turn++) await tick();
  return n < 0 ? fail(new Error('negative')) : n * 2;
});

function endless(bad = -1) {
  const state = { read: 0, closed: false };
  async function* source() {
    try {
      for (;;) {
        await tick();
        yield state.read++ === bad ? -1 : 1;
      }
    } finally {
      state.closed = true;
    }
  }
  return { state, source: source() };
}

test.each([
  ['an array', () => [1, 2, 3, 4]],
  ['an iterator', () => new Set([1, 2, 3, 4]).values()],
  ['a Node stream', () => Readable.from([1, 2, 3, 4])],
  ['a web stream', () => Readable.toWeb(Readable.from([1, 2, 3, 4]))],
])('builds %s in order', async (_name, source) => {
  expect(await collect(registry.buildEach(Double, source()))).toEqual([2, 4, 6, 8]);
});

test.each(['text', null, {}])('%p is no source', async (source) => {
  expect((await rejectionOf(collect(registry.buildEach(Double, source)))).code).toBe('INVALID_INPUT');
});

test('works as a step of stream.pipeline', async () => {
  const written = [];
  const sink = new Writable({
    objectMode: true,
    write: (value, _encoding, done) => (written.push(value), done()),
  });
  await pipeline(Readable.from([1, 2, 3]), (rows) => registry.buildEach(Double, rows), sink);
  expect(written).toEqual([2, 4, 6]);
});

test('closes its source when the sink of a pipeline fails', async () => {
  const { state, source } = endless();
  const sink = new Writable({
    objectMode: true,
    write: (_value, _encoding, done) => done(new Error('full')),
  });
  await expect(pipeline(registry.buildEach(Double, source), sink)).rejects.toThrow('full');
  // pipeline rejects first and ends its iterators afterwards.
  for (let turn = 0; turn < 10; turn++) await tick();
  expect(state.closed).toBe(true);
});

test.each([1, 5])('with concurrency %p it reads no further ahead than that', async (concurrency) => {
  const { state, source } = endless();
  const products = registry.buildEach(Double, source, { concurrency });
  await tick();
  expect(state.read).toBe(0);
  await products.next();
  for (let turn = 0; turn < 30; turn++) await tick();
  expect(state.read).toBeGreaterThanOrEqual(concurrency);
  expect(state.read).toBeLessThanOrEqual(concurrency + 1);
  await products.return();
});

test('a bad item ends it after the good ones before, with its index, and closes the source', async () => {
  const { state, source } = endless(2);
  const products = registry.buildEach(Double, source);
  expect([(await products.next()).value, (await products.next()).value]).toEqual([2, 2]);
  expect(placesOf(await rejectionOf(products.next()))).toEqual([['FACTORY_FAILED', 2]]);
  expect(state.closed).toBe(true);
});

test('onError takes the bad items in order, is awaited, and may end the stream', async () => {
  const bad = [];
  const onError = (error, input) => tick().then(() => bad.push([error.path, input]));
  expect(await collect(registry.buildEach(Double, [-1, 1, -2], { onError }))).toEqual([2]);
  expect(bad).toEqual([
    [[0], -1],
    [[2], -2],
  ]);
  expect(await rejectionOf(collect(registry.buildEach(Double, [-1], { onError: () => fail('stop') })))).toBe(
    'stop',
  );
});

test('onError does not hide that the scope is disposed', async () => {
  const scope = registry.createScope();
  const products = scope.buildEach(Double, endless().source, { onError: () => undefined });
  await products.next();
  await scope.dispose();
  expect((await rejectionOf(collect(products))).code).toBe('DISPOSED');
});

test('the error of a source comes as it is, after what was read before it', async () => {
  const broken = new Error('disk');
  function* source() {
    yield 1;
    throw broken;
  }
  const products = registry.buildEach(Double, source(), { onError: () => undefined });
  expect((await products.next()).value).toBe(2);
  expect(await rejectionOf(products.next())).toBe(broken);
});

test('a break closes the source before the loop ends', async () => {
  const { state, source } = endless();
  for await (const product of registry.buildEach(Double, source)) if (product) break;
  expect(state.closed).toBe(true);
});

test('a source that falls silent holds back neither a product nor a break', async () => {
  const node = new PassThrough({ objectMode: true });
  node.write(1);
  const cancel = jest.fn();
  const web = new ReadableStream({ start: (controller) => controller.enqueue(1), cancel });
  async function* stuck() {
    yield 1;
    await never();
  }
  const seen = [];
  for (const source of [node, web, stuck()]) {
    for await (const product of registry.buildEach(Double, source)) if (seen.push(product)) break;
  }
  expect([seen, node.destroyed, cancel.mock.calls.length]).toEqual([[2, 2, 2], true, 1]);
});

describe('an abort', () => {
  const reason = new Error('gone');

  test.each([
    ['the source', Double, []],
    ['a factory', key('Stuck', never), [1]],
  ])('ends the wait for %s, past onError', async (_name, token, items) => {
    const controller = new AbortController();
    const source = new PassThrough({ objectMode: true });
    items.forEach((item) => source.write(item));
    const onError = jest.fn();
    const waiting = rejectionOf(
      registry.buildEach(token, source, { signal: controller.signal, onError }).next(),
    );
    await tick();
    controller.abort(reason);
    expect(await waiting).toBe(reason);
    expect([source.destroyed, onError.mock.calls]).toEqual([true, []]);
  });

  test('closes the source while the consumer is busy, and no built item follows', async () => {
    const controller = new AbortController();
    const source = new PassThrough({ objectMode: true });
    [0, 0, 0].forEach((item) => source.write(item));
    const products = registry.buildEach(Double, source, { signal: controller.signal });
    await products.next();
    await tick();
    controller.abort(reason);
    expect(source.destroyed).toBe(true);
    expect(await rejectionOf(products.next())).toBe(reason);
  });

  test('before the start reads nothing', async () => {
    const { state, source } = endless();
    expect(
      await rejectionOf(registry.buildEach(Double, source, { signal: AbortSignal.abort(reason) }).next()),
    ).toBe(reason);
    expect(state.read).toBe(0);
  });
});
