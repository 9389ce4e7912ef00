// npm run test:package. It runs the manual's page of frameworks against the real ones, with servers on loopback.
import { linesOf, shownOn, textsOf } from '../support/pages';
import { consumer } from './consumer';
import { CLIENT } from './hosts-client';
import { SCOPE_CLIENT } from './hosts-scope-client';

const PAGE = 'docs/frameworks.md';
const { write, node } = consumer(
  // One of Nest's dependencies has an install script that reports to its makers.
  '--ignore-scripts',
  ...`typescript@6 @types/node@20 hono@4 hono-openapi@1 @hono/node-server@2 @trpc/server@11 dataloader@2 p-limit@7
    @nestjs/common@12 @nestjs/core@12 @nestjs/platform-express@12 @nestjs/swagger@12 rxjs@7
    @modelcontextprotocol/server@2 @modelcontextprotocol/client@2 ai@6 @t3-oss/env-core@0.13 @tanstack/form-core@1
    @seriousme/openapi-schema-validator@2`.split(/\s+/),
);

// What the page's Line is sent as: with its computed total, and without its write-only voucher and undeclared margin.
const LINE = { sku: 'tea', quantity: 2, total: { cents: 900 } };
const PAYMENT = { paid_at: '1970-01-01T00:00:00.000Z', cents: '5' };

let lines, answers, scopes;
beforeAll(() => {
  write('page.mts', [...textsOf(PAGE, 'ts'), CLIENT].join('\n'));
  write('scopes.mts', [...textsOf(PAGE, 'ts'), SCOPE_CLIENT].join('\n'));
  const { compilerOptions } = JSON.parse(textsOf('README.md', 'json')[0]);
  const options = { ...compilerOptions, module: 'nodenext', types: ['node'], skipLibCheck: true };
  node(
    'node_modules/typescript/bin/tsc',
    '--project',
    write('tsconfig.json', JSON.stringify({ compilerOptions: options, files: ['page.mts', 'scopes.mts'] })),
  );
  lines = linesOf(node('page.mjs'));
  answers = JSON.parse(lines.pop());
  scopes = JSON.parse(linesOf(node('scopes.mjs')).pop());
});

test('the page compiles, and prints what it shows', () => {
  expect(lines).toEqual(shownOn(PAGE));
});

describe.each([
  ['Hono', 200, (name) => `"path":["${name}"]`],
  ['tRPC', 200, (name) => `"path":["${name}"]`],
  ['NestJS', 201, (name) => `"${name}: `],
])('%s', (host, success, pathText) => {
  test('hands the handler an instance', () => {
    expect(answers[host].good).toEqual({ status: success, body: expect.stringContaining('{"cents":900}') });
  });

  test('answers a bad body with a 400 and every path', () => {
    const { bad, refused } = answers[host];
    expect([bad.status, refused.status]).toEqual([400, 400]);
    for (const text of [pathText('sku'), pathText('quantity')]) expect(bad.body).toContain(text);
    for (const text of [pathText('sku'), 'no such product']) expect(refused.body).toContain(text);
  });

  test('answers a failing service with a 500 that tells the client nothing', () => {
    expect(answers[host].failing).toEqual({
      status: 500,
      body: expect.not.stringMatching(/secret|Line|Prices|stack/),
    });
  });

  test.each([
    ['withVoucher', LINE],
    ['account', { id: 7 }],
    ['payment', PAYMENT],
  ])('sends only the declared fields and computed values: %s', (name, data) => {
    const { status, body } = answers[host][name];
    expect([status, JSON.parse(body)]).toEqual([success, host === 'tRPC' ? { result: { data } } : data]);
  });

  test('reports a missing field, and does not send a write-only field back', () => {
    const { status, body } = answers[host].badWithVoucher;
    expect(status).toBe(400);
    expect(body).toContain('the field is missing"');
    expect(body).not.toContain('secret');
  });

  test.each(['rowInHandler', 'rowInService', 'unwritable'])(
    'answers a bad row with a 500 that does not quote it: %s',
    (name) => {
      expect(answers[host][name]).toEqual({ status: 500, body: expect.not.stringMatching(/secret|cents/) });
    },
  );
});

test.each(['Hono', 'NestJS', 'MCP'])('%s documents exactly the fields that are sent', (host) => {
  const { properties, required, additionalProperties } = answers[host].responseSchema;
  expect([Object.keys(properties), required, additionalProperties]).toEqual([
    Object.keys(LINE),
    Object.keys(LINE),
    false,
  ]);
});

describe('as the page warns', () => {
  test("Hono's resolver and the MCP server's outputSchema do not filter", () => {
    expect(JSON.parse(answers.Hono.unfiltered.body)).toEqual({ ...LINE, margin: 0.3 });
    expect(JSON.parse(answers.MCP.unfiltered).structuredContent).toHaveProperty('hash');
  });

  test("Hono's validator sends a refused body back unless it has a hook", () => {
    expect(answers.Hono.echo).toEqual({ status: 400, body: expect.stringContaining('"voucher":"secret"') });
  });

  test('context.build blames the request for a bad row', () => {
    expect(answers.Hono.rowInContext.status).toBe(400);
  });

  test("NestJS's serializer takes the schema of one item", () => {
    expect(JSON.parse(answers.NestJS.items.body)).toEqual([LINE]);
    expect(answers.NestJS.list.status).toBe(500);
  });

  test('a Nest provider must be registered', () => {
    expect(answers.NestJS).toMatchObject({ unregistered: false, registered: true });
  });
});

test("an MCP tool can return a model's data from toPlain, if that data has the model's entries", () => {
  expect(JSON.parse(answers.MCP.fromToPlain).structuredContent).toEqual(LINE);
});

describe("the scope of Hono's middleware is disposed once", () => {
  test.each([
    ['after a plain response', 'plain', ['disposed', '200 done']],
    ['after a response with no body', 'empty', ['disposed', '204 ']],
    ['after a handler throws', 'throws', ['logged handler failed', 'disposed', '500 Internal Server Error']],
    ['after a HEAD request for a stream', 'head', ['cancelled', 'disposed', '200 ']],
    [
      'after a stream, which can build until it ends',
      'stream',
      ['built stream', 'disposed', '200 first last'],
    ],
    [
      'after a stream that builds as it is read',
      'pull',
      ['built pull', 'built pull', 'disposed', '200 pull pull '],
    ],
    ['after a stream fails', 'broken', ['disposed', 'cut off']],
    ['after the client leaves a stream', 'leavesStream', ['client leaves', 'cancelled', 'disposed']],
    [
      'after a handler that outlasts its client',
      'leavesHandler',
      ['client leaves', 'built leavesHandler', 'disposed'],
    ],
  ])('%s', (_title, name, events) => {
    expect(scopes[name]).toEqual(events);
  });

  test('and a failure to dispose is logged, and changes no response', () => {
    expect(scopes.failsToDispose).toEqual(['disposed', 'logged cannot close', '200 done']);
  });
});

test('one route builds in the scope of each request, and a body that is no JSON is a 400', () => {
  expect(answers.Hono.tenants).toEqual(['a', 'b', 'c'].map((body) => ({ status: 200, body })));
  expect(answers.Hono.noJson.status).toBe(400);
});

test("tRPC keeps a resolver's own BAD_REQUEST, and sends a service's message unless it is hidden", () => {
  expect(answers.tRPC.own).toEqual({ status: 400, body: expect.stringContaining('its own') });
  expect(answers.tRPC.plain).toEqual({ status: 400, body: expect.stringContaining('secret') });
});

describe.each(['Hono', 'NestJS'])('the OpenAPI document of %s', (host) => {
  test('is valid, and no reference dangles', () => {
    const { document, verdict } = answers[host];
    expect(verdict).toEqual({ valid: true });
    const references = [...JSON.stringify(document).matchAll(/"\$ref":"([^"]*)"/g)].map(([, to]) => to);
    expect(new Set(references)).toEqual(
      new Set(Object.keys(document.components.schemas).map((name) => `#/components/schemas/${name}`)),
    );
  });

  test('has the body with a family and a recursive class, the query and the response', () => {
    const { paths, components } = answers[host].document;
    const { requestBody, parameters, responses } = paths['/folders'].post;
    const textOf = ({ content }) => JSON.stringify(content['application/json'].schema.properties);
    expect(textOf(requestBody)).toMatch(/"entries".*schemas\/Entry".*"parent".*schemas\/Folder"/);
    expect(textOf(responses[201])).toMatch(/"entries".*schemas\/EntryOutput"/);
    expect(parameters).toMatchObject([{ in: 'query', name: 'coupon' }]);
    expect(components.schemas.Link).toMatchObject({
      required: ['type', 'at', 'note'],
      additionalProperties: false,
    });
  });
});

describe.each(['MCP', 'AI SDK'])('a tool of the %s', (host) => {
  test('lists its fields', () => {
    expect(answers[host].schema).toMatchObject({
      properties: { sku: { type: 'string' }, quantity: { type: 'number' } },
      required: ['sku', 'quantity'],
    });
  });

  test('gets an instance, and reports bad input', () => {
    expect(answers[host]).toMatchObject({
      good: expect.stringContaining('900'),
      bad: expect.stringContaining('expected a number'),
      refused: expect.stringContaining('no such product'),
    });
  });

  test("sends a service's message unless it is hidden", () => {
    expect(answers[host].plain).toContain('secret');
    expect(answers[host].failing).toContain('Internal error');
    expect(answers[host].failing).not.toContain('secret');
  });
});

describe('the result of an MCP tool', () => {
  test.each([
    ['withVoucher', LINE],
    ['checked', LINE],
    ['account', { id: 7 }],
    ['payment', PAYMENT],
  ])('has only the declared fields and computed values: %s', (name, data) => {
    expect(JSON.parse(answers.MCP[name]).structuredContent).toEqual(data);
    expect(answers.MCP[name]).not.toMatch(/secret|margin/);
  });

  test.each(['rowInHandler', 'rowInService', 'unwritable'])('does not quote a bad row: %s', (name) => {
    expect(JSON.parse(answers.MCP[name])).toEqual({
      isError: true,
      content: [{ type: 'text', text: 'Internal error' }],
    });
  });
});

test('the result of an AI SDK tool has only the declared fields and computed values', () => {
  expect(JSON.parse(answers['AI SDK'].withVoucher).content[0].output.value).toEqual(LINE);
});

test('a concurrency as large as the list lets DataLoader make one batch', () => {
  expect(answers.DataLoader).toEqual({ page: [40], byDefault: [16, 16, 8] });
});

test('p-limit bounds the calls of nested lists', () => {
  expect(answers['p-limit']).toEqual({ page: 32, byDefault: 4096 });
});

test.each(['t3-env', 'TanStack Form'])(
  '%s needs a sync schema, and throws a fault of the program',
  (host) => {
    expect(answers[`${host} true`]).toMatchObject({
      good: 'passed',
      bad: expect.stringContaining('threw Invalid'),
      failing: expect.stringContaining('secret'),
    });
    expect(answers[`${host} false`].good).toMatch(/threw.*sync/);
  },
);
