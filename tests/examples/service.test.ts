import { key, registry, Registry } from 'factory-registry';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createApp } from '../../examples/service/app';
import { Database } from '../../examples/service/services';
import { outputOf, root } from '../support/programs';

const log = jest.fn();
let app, address;
beforeAll(async () => {
  app = await createApp(log);
  address = await app.listen({ host: '127.0.0.1', port: 0 });
});
afterAll(() => app.close());

async function request(tenant, body, base = address) {
  const response = await fetch(`${base}/orders`, {
    method: body === undefined ? 'GET' : 'POST',
    headers: { 'content-type': 'application/json', 'x-tenant': tenant },
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return { status: response.status, body: await response.json() };
}
const tea = (quantity) => ({ type: 'product', sku: 'tea', quantity });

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
  const dispose = jest.spyOn(Registry.prototype, 'dispose');
  const found = async (query) =>
    (await app.inject({ url: `/orders?${query}`, headers: { 'x-tenant': 'south' } }))
      .json()
      .map(({ reference }) => reference);
  expect([await found('reference=a&tenant=north'), await found('reference=a&reference=c')]).toEqual([
    ['a'],
    ['a', 'c'],
  ]);
  expect(dispose).toHaveBeenCalledTimes(2);
  dispose.mockRestore();
});

test('the OpenAPI document is valid, and has the body, the query and the answers', async () => {
  const document = await (await fetch(`${address}/openapi.json`)).json();
  // The validator is an ES module. It refuses a reference that dangles.
  const program = `
    import { Validator } from '@seriousme/openapi-schema-validator';
    console.log(JSON.stringify(await new Validator().validate(JSON.parse(process.argv[1]))));`;
  expect(outputOf('node', ['--input-type=module', '-e', program, JSON.stringify(document)])).toBe(
    '{"valid":true}\n',
  );
  const { post, get } = document.paths['/orders'];
  const fieldsOf = ({ content }) => Object.keys(content['application/json'].schema.properties);
  expect(fieldsOf(post.requestBody)).toEqual(['reference', 'lines']);
  expect(fieldsOf(post.responses[201])).toEqual(['reference', 'lines', 'tenant', 'id', 'totalCents']);
  expect(get.parameters).toMatchObject([{ in: 'query', name: 'reference', required: false }]);
  expect(document.components.schemas.ProductLine.required).toEqual(['type', 'sku', 'quantity']);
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
    expect((await request('south', { reference: 'r', lines: [tea(2)] }, base)).body.totalCents).toBe(780);
  } finally {
    process.kill(-server.pid, 'SIGTERM');
    await once(server, 'close');
  }
});

test('it does not start with faulty wiring', async () => {
  registry.register(key('Invoice'), () => 0, { uses: [key('Address')] });
  await expect(createApp(log)).rejects.toThrow(/no factory is registered for Address/);
});
