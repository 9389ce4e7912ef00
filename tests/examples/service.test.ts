import { key, registry, Registry } from 'factory-registry';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { container } from 'tsyringe';
import { createApp } from '../../examples/service/app';
import { Database } from '../../examples/service/services';
import { tick } from '../support/async';
import { verdictOn } from '../support/openapi';
import { read } from '../support/pages';
import { root } from '../support/programs';
import { createApp as createZodApp } from './service-with-zod/app';
import { Database as ZodDatabase } from './service-with-zod/services';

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

// The manual compares the length of the two services, so both must pass the same tests.
describe.each([
  [
    'the example',
    {
      createApp,
      Database,
      scopePrototype: Registry.prototype,
      causesOf: (error) => error.causes(Error),
      productInput: 'ProductLine',
    },
  ],
  [
    'its twin with zod',
    {
      createApp: createZodApp,
      Database: ZodDatabase,
      scopePrototype: Object.getPrototypeOf(container),
      causesOf: (error) => [error],
      productInput: 'ProductLineInput',
    },
  ],
])('%s', (_name, service) => {
  const log = jest.fn();
  let app, address;
  beforeAll(async () => {
    app = await service.createApp(log);
    address = await app.listen({ host: '127.0.0.1', port: 0 });
  });
  afterAll(() => app.close());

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
    const spy = jest.spyOn(service.Database.prototype, 'priceOf').mockRejectedValue(failure);
    const answer = await request('north', { lines: [tea(1)] }).finally(() => spy.mockRestore());
    expect(answer).toEqual({ status: 500, body: { error: 'internal error' } });
    expect(log.mock.calls.map(([error]) => service.causesOf(error))).toEqual([[failure]]);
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
    const dispose = jest.spyOn(service.scopePrototype, 'dispose');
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

  test('the door code is stored, kept by a patch, replaced and cleared, and never sent back', async () => {
    const answers = [await request('west', { reference: 'door', lines: [], doorCode: 'code 1' })];
    const { id } = answers[0].body;
    const stored = () =>
      container
        .resolve(service.Database)
        .ordersOf('west')
        .find((order) => order.id === id).doorCode ?? null;
    const codes = [stored()];
    for (const patch of [{ lines: [tea(1)] }, { doorCode: 'code 2' }, { doorCode: null }]) {
      answers.push(await request('west', patch, `/orders/${id}`), await request('west'));
      codes.push(stored());
    }
    expect(codes).toEqual(['code 1', 'code 1', 'code 2', null]);
    expect(JSON.stringify(answers)).not.toMatch(/doorCode|code \d/);
  });

  test('the OpenAPI document is valid, and has the body, the query and the answers', async () => {
    const document = await (await fetch(`${address}/openapi.json`)).json();
    expect(verdictOn(document)).toEqual({ valid: true });
    const { post, get } = document.paths['/orders'];
    const fieldsOf = ({ content }) => Object.keys(content['application/json'].schema.properties);
    expect(fieldsOf(post.requestBody)).toEqual(['reference', 'lines', 'doorCode']);
    expect(fieldsOf(post.responses[201])).toEqual(['reference', 'lines', 'tenant', 'id', 'totalCents']);
    expect(get.parameters).toMatchObject([{ in: 'query', name: 'reference', required: false }]);
    expect(document.components.schemas[service.productInput].required).toEqual(['type', 'sku', 'quantity']);
    const patch = document.paths['/orders/{id}'].patch.requestBody.content['application/json'].schema;
    expect([patch.required ?? [], patch.properties.doorCode.writeOnly]).toEqual([[], true]);
  });
});

test('it is shorter than its twin, and the manual has both counts', () => {
  const [ours, twin] = ['examples/service', 'tests/examples/service-with-zod'].map(
    (folder) =>
      readdirSync(join(root, folder)).flatMap((name) => read(`${folder}/${name}`).trimEnd().split('\n'))
        .length,
  );
  expect(ours).toBeLessThan(twin);
  expect(read('docs/examples.md')).toMatch(new RegExp(`${ours} lines[^]*${twin} lines`));
});

test('the npm script starts it on 127.0.0.1', async () => {
  // In a group of its own, so that one signal reaches npm and the server under it.
  const server = spawn('npm', ['run', '--silent', 'example:service'], {
    cwd: root,
    env: { ...process.env, PORT: '0' },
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
  await expect(createApp(jest.fn())).rejects.toThrow(/no factory is registered for Address/);
});
