// It follows the program of docs/frameworks.md, and prints one more line: for each kind of request, what happened to
// the scope of the page's Hono middleware, in order, and then what the client got.
export const SCOPE_CLIENT = `
  import { getRequestListener } from '@hono/node-server';
  import { stream } from 'hono/streaming';
  import { EventEmitter, once } from 'node:events';
  import { createServer } from 'node:http';
  import { setImmediate as nextTurn } from 'node:timers/promises';
  import { injectable } from 'tsyringe';

  let current = '';
  const events: Record<string, string[]> = {};
  const signals = new EventEmitter();
  function record(event: string) {
    events[current].push(event);
    signals.emit(event);
  }
  console.error = (error) => {
    // The Node adapter logs a failed stream itself.
    if (error.message !== 'stream failed') record('logged ' + (error.errors?.[0] ?? error).message);
  };

  @injectable()
  class Connection {
    dispose() {
      record('disposed');
      if (current === 'failsToDispose') throw new Error('cannot close');
    }
  }
  function buildInScope() {
    const { tenant } = scopes.getStore()!.build(Order, { lines: [] });
    record('built ' + tenant);
    return tenant;
  }
  const bytesOf = (text: string) => new TextEncoder().encode(text);
  const endless = () =>
    new Response(new ReadableStream({ start: (body) => body.enqueue(bytesOf('first')), cancel: () => record('cancelled') }));

  const handlers: Record<string, (c: Context) => Response | Promise<Response>> = {
    plain: (c) => c.text('done'),
    failsToDispose: (c) => c.text('done'),
    empty: (c) => c.body(null, 204),
    throws: () => Promise.reject(new Error('handler failed')),
    head: endless,
    stream: (c) =>
      stream(c, async (body) => {
        await Promise.all([once(signals, 'received'), body.write('first')]);
        buildInScope();
        await body.write(' last');
      }),
    pull: () => {
      let left = 2;
      const pull = (body: any) => (left-- ? body.enqueue(bytesOf(buildInScope() + ' ')) : body.close());
      return new Response(new ReadableStream({ pull }, { highWaterMark: 0 }));
    },
    broken: () => {
      const start = (body: any) => {
        body.enqueue(bytesOf('first'));
        signals.once('received', () => body.error(new Error('stream failed')));
      };
      return new Response(new ReadableStream({ start }));
    },
    leavesStream: endless,
    leavesHandler: async (c) => {
      const gone = once(c.req.raw.signal, 'abort');
      signals.emit('handling');
      await gone;
      await nextTurn();
      return c.text(buildInScope());
    },
  };
  const app = new Hono().route('/', hono).get('/:tenant/orders', (c) => {
    scopes.getStore()!.build(service(Connection), undefined);
    return handlers[c.req.param('tenant')](c);
  });
  const server = createServer(getRequestListener(app.fetch));
  await once(server.listen(0, '127.0.0.1'), 'listening');

  async function request(name: string) {
    const client = new AbortController();
    const leave = () => (record('client leaves'), client.abort());
    if (name === 'leavesHandler') signals.once('handling', leave);
    const url = 'http://127.0.0.1:' + (server.address() as any).port + '/' + name + '/orders';
    try {
      const response = await fetch(url, { method: name === 'head' ? 'HEAD' : 'GET', signal: client.signal });
      let text = '';
      for await (const chunk of (response.body ?? []) as any) {
        text += Buffer.from(chunk);
        if (name === 'leavesStream') leave();
        signals.emit('received');
      }
      return [response.status + ' ' + text];
    } catch {
      return client.signal.aborted ? [] : ['cut off'];
    }
  }

  for (current of Object.keys(handlers)) {
    events[current] = [];
    // The timeout only keeps a scope that is never disposed from hanging the test.
    const disposed = once(signals, 'disposed', { signal: AbortSignal.timeout(20_000) });
    const [outcome] = await Promise.all([request(current), disposed]);
    await nextTurn();
    events[current].push(...outcome);
  }
  server.closeAllConnections();
  server.close();
  console.log(JSON.stringify(events));`;
