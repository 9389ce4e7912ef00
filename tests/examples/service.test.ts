import { key, registry, Registry } from 'factory-registry';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { Database as Sqlite } from 'node-sqlite3-wasm';
import { join } from 'node:path';
import { createApp } from '../../examples/service/app';
import { Database } from '../../examples/service/database';
import { tick } from '../support/async';
import { verdictOn } from '../support/openapi';
import { root, scratch } from '../support/programs';

const { folder } = scratch();

// The example runs in strict mode, which prints its warnings here.
const warn = jest.spyOn(console, 'warn');
afterEach(() => expect(warn).not.toHaveBeenCalled());

async function send(url, tenant, body) {
  const methodWithBody = url.endsWith('/orders') ? 'POST' : 'PATCH';
  const response = await fetch(url, {
    method: body === undefined ? 'GET' : methodWithBody,
    headers: { 'content-type': 'application/json', 'x-tenant': tenant },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return { status: response.status, body: await response.json() };
}
const tea = (quantity) => ({ type: 'product', sku: 'tea', quantity });

describe('the routes', () => {
  const log = jest.fn();
  let app, address;
  // `createApp` starts the services in an isolated scope, so each test has its own database.
  beforeEach(async () => {
    app = await createApp(':memory:', log);
    address = await app.listen({ host: '127.0.0.1', port: 0 });
  });
  afterEach(() => app.close());

  const request = (tenant, body, path = '/orders') => send(address + path, tenant, body);

  test("200 concurrent requests from three tenants never see another's data", async () => {
    const teaPrices = { north: 450, south: 390, west: 510 };
    const tenants = Object.keys(teaPrices);
    const jobs = Array.from({ length: 200 }, (_, index) => ({
      tenant: tenants[index % 3],
      reference: `r${index}`,
      quantity: index + 1,
    }));
    const answers = await Promise.all(
      jobs.map(({ tenant, reference, quantity }) =>
        request(tenant, {
          reference,
          tenant: 'forged',
          lines: [tea(quantity), { type: 'gift-card', cents: 100 }, tea(1)],
        }),
      ),
    );
    expect(answers).toMatchObject(
      jobs.map(({ tenant, reference, quantity }) => ({
        status: 201,
        body: { tenant, reference, totalCents: teaPrices[tenant] * (quantity + 1) + 100 },
      })),
    );
    const references = (orders) => orders.map(({ reference }) => reference).sort();
    for (const tenant of tenants) {
      expect(references((await request(tenant)).body)).toEqual(
        references(jobs.filter((job) => job.tenant === tenant)),
      );
    }
  });

  test('a bad order is a 400 with the path of each issue', async () => {
    const { status, body } = await request('west', {
      lines: [tea(0), { type: 'prodcut' }, { ...tea(1), sku: 'mug' }, tea(1)],
    });
    expect(status).toBe(400);
    expect(body.issues.map(({ path }) => path)).toEqual([
      ['reference'],
      ['lines', 0, 'quantity'],
      ['lines', 1, 'type'],
      ['lines', 2],
    ]);
    expect(body.issues[3].message).toBe('there is no product "mug"');
  });

  test.each([
    ['north', '{ not json'],
    ['north', 'null'],
    ['nobody', { reference: 'r', lines: [] }],
  ])("a request of %s with %j is the client's fault", async (tenant, body) => {
    expect((await request(tenant, body)).status).toBe(400);
  });

  test('a fault of the server is a 500 that is logged and leaks nothing, even beside bad input', async () => {
    const failure = new Error('password=secret');
    const spy = jest.spyOn(Database.prototype, 'priceOf').mockRejectedValue(failure);
    const answer = await request('north', { lines: [tea(1)] }).finally(() => spy.mockRestore());
    expect(answer).toEqual({ status: 500, body: { error: 'internal error' } });
    expect(log.mock.calls.map(([error]) => error.causes(Error))).toEqual([[failure]]);
  });

  test('an answer has the prices of the tenant, whatever the body says', async () => {
    const lines = [
      { ...tea(2), cents: 1 },
      { type: 'gift-card', cents: 100 },
    ];
    expect((await request('west', { id: 'forged', reference: 'whole', lines })).body).toStrictEqual({
      id: expect.stringMatching(/^[\da-f-]{36}$/),
      tenant: 'west',
      reference: 'whole',
      lines: [{ ...tea(2), cents: 1020 }, lines[1]],
      totalCents: 1120,
    });
  });

  test('the query is built, and the scope is disposed with the answer', async () => {
    for (const reference of ['a', 'b', 'c']) await request('south', { reference, lines: [] });
    await tick();
    const dispose = jest.spyOn(Registry.prototype, 'dispose');
    const found = async (query) =>
      (await app.inject({ url: `/orders?${query}`, headers: { 'x-tenant': 'south' } }))
        .json()
        .map(({ reference }) => reference);
    expect([await found('reference=a&tenant=north'), await found('reference=a&reference=c')]).toEqual([
      ['a'],
      ['a', 'c'],
    ]);
    await tick();
    expect(dispose).toHaveBeenCalledTimes(2);
    dispose.mockRestore();
  });

  test('a patch changes only what it has, and the prices and the total are computed again', async () => {
    const { body: order } = await request('north', { reference: 'before', lines: [tea(1)] });
    const patch = async (body) => (await request('north', body, `/orders/${order.id}`)).body;
    expect(await patch({ reference: 'after', id: 'forged', totalCents: 1 })).toEqual({
      ...order,
      reference: 'after',
    });
    const changed = { ...order, reference: 'after', lines: [{ ...tea(3), cents: 1350 }], totalCents: 1350 };
    expect(await patch({ lines: [{ ...tea(3), cents: 1 }] })).toEqual(changed);
    const { issues } = await patch({ reference: null, lines: [{ ...tea(1), sku: 'pot' }] });
    expect(issues.map(({ path }) => path)).toEqual([['reference'], ['lines', 0]]);
    expect((await request('north', undefined, '/orders?reference=after')).body).toEqual([changed]);
  });

  test("a patch of an unknown order, or of another tenant's, is a 404", async () => {
    const { body: order } = await request('north', { reference: 'private', lines: [] });
    for (const id of ['unknown', order.id])
      expect(await request('south', {}, `/orders/${id}`)).toEqual({
        status: 404,
        body: { error: 'there is no such order' },
      });
  });

  test('an order with too many lines is refused before any price is looked up', async () => {
    const { body: order } = await request('north', { reference: 'full', lines: Array(100).fill(tea(1)) });
    expect(order.totalCents).toBe(45_000);
    const priceOf = jest.spyOn(Database.prototype, 'priceOf');
    for (const path of ['/orders', `/orders/${order.id}`])
      expect(
        await request('north', { reference: 'long', lines: Array(101).fill(tea(1)) }, path),
      ).toMatchObject({
        status: 400,
        body: { issues: [{ path: ['lines'] }] },
      });
    expect(priceOf).not.toHaveBeenCalled();
    priceOf.mockRestore();
  });

  test('concurrent patches of one order lose no change', async () => {
    const { body: order } = await request('west', { reference: 'one', lines: [] });
    const patches = [{ reference: 'both' }, { lines: [tea(1)] }];
    await Promise.all(patches.map((patch) => request('west', patch, `/orders/${order.id}`)));
    expect((await request('west', undefined, '/orders?reference=both')).body).toMatchObject([
      { totalCents: 510 },
    ]);
  });

  test('the OpenAPI document is valid, and has the body, the query and the answers', async () => {
    const document = await (await fetch(`${address}/openapi.json`)).json();
    expect(verdictOn(document)).toEqual({ valid: true });
    const { post, get } = document.paths['/orders'];
    const fieldsOf = ({ content }) => Object.keys(content['application/json'].schema.properties);
    expect(fieldsOf(post.requestBody)).toEqual(['reference', 'lines', 'doorCode']);
    expect(fieldsOf(post.responses[201])).toEqual(['reference', 'lines', 'tenant', 'id', 'totalCents']);
    expect(get.parameters).toMatchObject([{ in: 'query', name: 'reference', required: false }]);
    expect(document.components.schemas.ProductLine.required).toEqual(['type', 'sku', 'quantity']);
    expect(post.requestBody.content['application/json'].schema.properties.lines).toMatchObject({
      maxItems: 100,
      items: { $ref: '#/components/schemas/Line' },
    });
    const patch = document.paths['/orders/{id}'].patch.requestBody.content['application/json'].schema;
    expect([patch.required ?? [], patch.properties.doorCode.writeOnly]).toEqual([[], true]);
  });
});

describe('the database', () => {
  let [app, sql, file, log] = [];
  let count = 0;
  beforeEach(async () => {
    [file, log] = [join(folder, `orders-${count++}.db`), jest.fn()];
    app = await createApp(file, log);
    // A second connection, which sees only what is committed.
    sql = new Sqlite(file);
  });
  afterEach(() => (sql.close(), app.close()));

  async function request(method, url, body = undefined) {
    const response = await app.inject({ method, url, body, headers: { 'x-tenant': 'north' } });
    return { status: response.statusCode, body: response.json() };
  }
  async function restart() {
    await app.close();
    app = await createApp(file, log);
  }
  const post = async (body) => (await request('POST', '/orders', body)).body;

  test('an order keeps the prices that it was saved with, also after a restart and a patch', async () => {
    const lines = [tea(2), { type: 'gift-card', cents: 100 }, { ...tea(1), sku: 'mug' }];
    const order = await post({ reference: 'old', lines });
    expect(order.totalCents).toBe(2200);
    sql.exec("UPDATE prices SET cents = 1 WHERE sku = 'tea'; DELETE FROM prices WHERE sku = 'mug'");
    expect((await request('GET', '/orders')).body).toEqual([order]);
    await restart();
    expect((await request('GET', '/orders')).body).toEqual([order]);
    await request('PATCH', `/orders/${order.id}`, { reference: 'renamed' });
    expect((await request('GET', '/orders')).body).toEqual([{ ...order, reference: 'renamed' }]);
    expect((await post({ reference: 'new', lines: [tea(2)] })).totalCents).toBe(2);
  });

  test('the door code is stored, kept by a restart and a patch, replaced and cleared, and never sent back', async () => {
    const answers = [await post({ reference: 'door', lines: [], doorCode: 'code 1' })];
    const stored = () => sql.get('SELECT door_code FROM orders').door_code;
    const codes = [stored()];
    await restart();
    for (const patch of [{ lines: [tea(1)] }, { doorCode: 'code 2' }, { doorCode: null }]) {
      const answer = await request('PATCH', `/orders/${answers[0].id}`, patch);
      expect(answer.status).toBe(200);
      answers.push(answer, await request('GET', '/orders'));
      codes.push(stored());
    }
    expect(codes).toEqual(['code 1', 'code 1', 'code 2', null]);
    expect(JSON.stringify(answers)).not.toMatch(/doorCode|code \d/);
  });

  test('an order is committed before its response is sent', async () => {
    let rows;
    app.addHook('onSend', async () => void (rows = sql.all('SELECT reference FROM orders')));
    await post({ reference: 'saved', lines: [] });
    expect(rows).toEqual([{ reference: 'saved' }]);
  });

  test.each([
    ['statement', "SELECT RAISE(ABORT, 'the disk is full')", 'the disk is full'],
    // SQLite checks a deferred foreign key only when it commits.
    ['commit', "INSERT INTO audit VALUES ('no order')", 'FOREIGN KEY constraint failed'],
  ])(
    'a failed %s is a 500 and changes nothing, and the next request works',
    async (_what, fault, message) => {
      const order = await post({ reference: 'kept', lines: [tea(1)] });
      sql.exec(`
      CREATE TABLE audit (order_id TEXT REFERENCES orders DEFERRABLE INITIALLY DEFERRED);
      CREATE TRIGGER fault AFTER INSERT ON lines WHEN new.position = 1 BEGIN ${fault}; END`);
      const body = { reference: 'lost', lines: [tea(2), tea(3)] };
      const failed = { status: 500, body: { error: 'internal error' } };
      expect(await request('POST', '/orders', body)).toEqual(failed);
      expect(await request('PATCH', `/orders/${order.id}`, body)).toEqual(failed);
      expect(log.mock.calls.map(([error]) => error.message)).toEqual([message, message]);
      const next = await post({ reference: 'next', lines: [tea(1)] });
      expect((await request('GET', '/orders')).body).toEqual([order, next]);
    },
  );

  test("a damaged row is a logged 500, and not the client's fault", async () => {
    const order = await post({ reference: 'damaged', lines: [tea(1)] });
    sql.exec("UPDATE lines SET json = json_remove(json, '$.cents')");
    expect((await request('PATCH', `/orders/${order.id}`, {})).status).toBe(500);
    expect(log.mock.calls[0][0].path).toEqual(['lines', 0, 'cents']);
  });
});

test('the npm script starts it on 127.0.0.1', async () => {
  // In a group of its own, so that one signal reaches npm and the server under it.
  const server = spawn('npm', ['run', '--silent', 'example:service'], {
    cwd: root,
    env: { ...process.env, PORT: '0', DATABASE: join(folder, 'script.db') },
    detached: true,
  });
  try {
    const [line] = await once(server.stdout, 'data');
    const [base] = /http:\/\/127\.0\.0\.1:\d+/.exec(String(line));
    expect((await send(`${base}/orders`, 'south', { reference: 'r', lines: [tea(2)] })).body.totalCents).toBe(
      780,
    );
  } finally {
    process.kill(-server.pid, 'SIGTERM');
    await once(server, 'close');
  }
});

test('it does not start with faulty wiring', async () => {
  registry.register(key('Invoice'), () => 0, { uses: [key('Address')] });
  await expect(createApp(':memory:', jest.fn())).rejects.toThrow(/no factory is registered for Address/);
});
