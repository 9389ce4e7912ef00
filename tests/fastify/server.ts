import { Registry } from 'factory-registry';
import { fastifyRegistry } from 'factory-registry/fastify';
import Fastify from 'fastify';
import { once } from 'node:events';
import { connect } from 'node:net';
import { tick } from '../support/async';

const apps = [];
afterEach(() => Promise.all(apps.splice(0).map((app) => app.close())));

/** A Fastify instance without the plugin, which is closed after the test. */
export function bareApp(options = {}) {
  const app = Fastify({ ...(!('http2' in options) && { forceCloseConnections: true }), ...options });
  apps.push(app);
  return app;
}

/** A Fastify instance with the plugin, on a registry of its own. `errors` collects what the error handler gets. */
export async function appWithPlugin(options = {}) {
  const app = bareApp(options);
  const registry = new Registry();
  const errors = [];
  await app.register(fastifyRegistry, { registry });
  app.addHook('onError', async (_request, _reply, error) => void errors.push(error));
  return { app, registry, errors };
}

export async function addressOf(app) {
  if (!app.server.listening) await app.listen({ host: '127.0.0.1', port: 0 });
  return `http://127.0.0.1:${app.server.address().port}`;
}

const answer = (status, text) => ({ status, body: /^[[{]/.test(text) ? JSON.parse(text) : text });

/** The two ways to send a request. A `body` is sent as JSON. */
export const transports = Object.entries({
  async inject(
    app,
    url,
    { body = undefined, method = body === undefined ? 'GET' : 'POST', headers = {} } = {},
  ) {
    const response = await app.inject({
      url,
      method,
      headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers },
      payload: JSON.stringify(body),
    });
    return answer(response.statusCode, response.body);
  },
  async loopback(
    app,
    url,
    { body = undefined, method = body === undefined ? 'GET' : 'POST', headers = {} } = {},
  ) {
    const response = await fetch((await addressOf(app)) + url, {
      method,
      headers: { ...(body !== undefined && { 'content-type': 'application/json' }), ...headers },
      body: JSON.stringify(body),
    });
    return answer(response.status, await response.text());
  },
});

/** Writes raw HTTP to the app. `leave` closes the connection, and resolves when the server has seen that. */
export async function rawClient(app, text) {
  await addressOf(app);
  const accepted = once(app.server, 'connection');
  const socket = connect(app.server.address().port, '127.0.0.1');
  socket.on('error', () => undefined).write(text);
  const [serverSide] = await accepted;
  return {
    socket,
    async leave() {
      const closed = new Promise((resolve) => serverSide.once('close', resolve));
      socket.destroy();
      await closed;
      await turns();
    },
  };
}

export const get = (url) => `GET ${url} HTTP/1.1\r\nhost: test\r\n\r\n`;
export const post = (url, json, length = json.length) =>
  `POST ${url} HTTP/1.1\r\nhost: test\r\ncontent-type: application/json\r\ncontent-length: ${length}\r\n\r\n${json}`;

/** Lets everything run that needs no I/O and no timer. */
export async function turns() {
  for (let turn = 0; turn < 5; turn++) await tick();
}
