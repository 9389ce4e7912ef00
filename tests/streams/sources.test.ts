import { key, pipe, Registry, service } from 'factory-registry';
import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { createServer, request } from 'node:http';
import { PassThrough, Readable } from 'node:stream';
import { collect, never, tick } from '../support/async';
import { fail, rejectionOf } from '../support/errors';

const registry = new Registry();
const Text = pipe((chunk) => String(chunk), Number);

/** Each gives a source of these items, and a function that tells the state that it was left in. */
const kinds = {
  'a generator'(items) {
    const log = [];
    const source = (function* () {
      try {
        yield* items;
      } finally {
        log.push('closed');
      }
    })();
    return [source, () => log];
  },
  'an iterable with a destroy method'(items) {
    const destroy = jest.fn();
    return [Object.assign([...items], { destroy }), () => destroy.mock.calls];
  },
  'an async iterable with a destroy method'(items) {
    const destroy = jest.fn();
    const source = {
      destroy,
      async *[Symbol.asyncIterator]() {
        yield* items;
      },
    };
    return [source, () => destroy.mock.calls];
  },
  'a Node stream'(items) {
    const source = Readable.from(items);
    return [source, () => source.destroyed];
  },
  'a Node stream that is to stay open'(items) {
    const stream = Readable.from(items);
    return [stream.iterator({ destroyOnReturn: false }), () => stream.readableAborted];
  },
  'a web stream'(items) {
    const cancel = jest.fn();
    const rest = [...items];
    const source = new ReadableStream({
      pull: (out) => (rest.length ? out.enqueue(rest.shift()) : out.close()),
      cancel,
    });
    return [source, () => [source.locked, cancel.mock.calls.length]];
  },
};

describe.each(Object.entries(kinds))('%s is left as for await leaves it', (_name, open) => {
  const items = Array.from({ length: 200 }, (_, index) => index);
  async function afterForAwait(breaks) {
    const [source, state] = open(items);
    for await (const _item of source) if (breaks) break;
    return state();
  }

  test('at the end', async () => {
    const [source, state] = open(items);
    expect(await collect(registry.buildEach(Number, source))).toEqual(items);
    expect(state()).toEqual(await afterForAwait(false));
  });

  test.each(['a break', 'an error', 'an abort'])('on %s', async (how) => {
    const [source, state] = open(how === 'an error' ? ['x', ...items] : items);
    const controller = new AbortController();
    const consume = async () => {
      for await (const _product of registry.buildEach(Number, source, { signal: controller.signal })) {
        if (how === 'a break') break;
        controller.abort();
      }
    };
    expect(
      await consume().then(
        () => 'a break',
        ({ code }) => (code === 'INVALID_INPUT' ? 'an error' : 'an abort'),
      ),
    ).toBe(how);
    expect(state()).toEqual(await afterForAwait(true));
  });
});

test('a web stream that fails is unlocked, and an idle Node stream is closed', async () => {
  const failing = new ReadableStream({ pull: () => fail('broken') });
  expect([await rejectionOf(collect(registry.buildEach(Number, failing))), failing.locked]).toEqual([
    'broken',
    false,
  ]);
  const idle = new PassThrough();
  idle.write('1');
  for await (const _product of registry.buildEach(Text, idle)) break;
  expect(idle.destroyed).toBe(true);
});

test.each([1, 16])(
  'with a request as the source and a concurrency of %i, the handler can answer 400',
  async (concurrency) => {
    const server = createServer(async (incoming, response) => {
      const { code } = await rejectionOf(collect(registry.buildEach(Text, incoming, { concurrency })));
      response.writeHead(400).end(code);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const upload = request({ host: '127.0.0.1', port: server.address().port, method: 'POST' });
    try {
      upload.write('a bad record, with more to come');
      const [response] = await once(upload, 'response');
      expect([response.statusCode, String(await collect(response))]).toEqual([400, 'INVALID_INPUT']);
    } finally {
      upload.destroy();
      server.closeAllConnections();
      server.close();
    }
  },
);

test.each([
  ['MISSING_FACTORY', key('Unregistered')],
  ['INJECTION_FAILED', service('absent')],
  ['INVALID_TOKEN', undefined],
])('%s ends the stream, and does not go to onError', async (code, token) => {
  const onError = jest.fn();
  expect((await rejectionOf(collect(registry.buildEach(token, [1, 2], { onError })))).code).toBe(code);
  expect(onError).not.toHaveBeenCalled();
});

test('a promise in a sync iterable is the input, as it is', async () => {
  const promise = Promise.resolve(1);
  expect(
    await collect(
      registry.buildEach(
        key('Same', (input) => input === promise),
        [promise],
      ),
    ),
  ).toEqual([true]);
});

test('an iterator that gives no result object fails, and does not run for ever', async () => {
  const broken = { [Symbol.iterator]: () => ({ next: () => 5 }) };
  await expect(
    collect(
      registry.buildEach(
        key('Any', () => 0),
        broken,
      ),
    ),
  ).rejects.toThrow(/no object/);
});

describe('an abort ends the stream', () => {
  async function aborted(inputs, options = {}) {
    const controller = new AbortController();
    const consuming = collect(
      registry.buildEach(Number, inputs, { signal: controller.signal, concurrency: 1, ...options }),
    );
    await tick();
    controller.abort('enough');
    return rejectionOf(consuming);
  }

  test('while an onError never settles', async () => {
    const source = Readable.from(['x', 1, 2]);
    expect([await aborted(source, { onError: never }), source.destroyed]).toEqual(['enough', true]);
  });

  test.each([[{ onError: never }], [{}]])(
    "while the source's finally never settles, with %p",
    async (options) => {
      async function* source() {
        try {
          yield 'x';
        } finally {
          await never();
        }
      }
      expect(await aborted(source(), options)).toEqual(options.onError ? 'enough' : expect.any(Error));
    },
  );

  test('before it starts, with a file that cannot be opened', async () => {
    const source = createReadStream(`${__dirname}/no such file`);
    const closed = new Promise((resolve) => source.on('close', resolve));
    const products = registry.buildEach(Number, source, { signal: AbortSignal.abort('enough') });
    expect(await rejectionOf(collect(products))).toBe('enough');
    await closed;
  });
});

test.each([
  ['a bad option', (source) => rejectionOf(collect(registry.buildEach(Number, source, { concurrency: 0 })))],
  ['return before the first read', (source) => registry.buildEach(Number, source).return()],
  ['throw before the first read', (source) => rejectionOf(registry.buildEach(Number, source).throw('no'))],
])('%s closes the source', async (_name, end) => {
  const cancel = jest.fn();
  const [node, web] = [Readable.from([1]), new ReadableStream({ cancel })];
  await Promise.all([end(node), end(web)]);
  expect([node.destroyed, cancel.mock.calls.length, web.locked]).toEqual([true, 1, false]);
});
