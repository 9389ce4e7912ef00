// npm run test:package. It runs the manual's page of frameworks against the real ones, with servers on loopback.
import { linesOf, shownOn, textsOf } from '../support/pages';
import { consumer } from './consumer';
import { CLIENT } from './hosts-client';

const PAGE = 'docs/frameworks.md';
const { write, node } = consumer(
  // One of Nest's dependencies has an install script that reports to its makers.
  '--ignore-scripts',
  ...`typescript@6 @types/node@20 hono@4 hono-openapi@1 @hono/node-server@2 @trpc/server@11 dataloader@2 p-limit@7
    @nestjs/common@12 @nestjs/core@12 @nestjs/platform-express@12 @nestjs/swagger@12 rxjs@7
    @modelcontextprotocol/server@2 @modelcontextprotocol/client@2 ai@6 @t3-oss/env-core@0.13 @tanstack/form-core@1
    @seriousme/openapi-schema-validator@2`.split(/\s+/),
);

let lines, answers;
beforeAll(() => {
  write('page.mts', [...textsOf(PAGE, 'ts'), CLIENT].join('\n'));
  const { compilerOptions } = JSON.parse(textsOf('README.md', 'json')[0]);
  const options = { ...compilerOptions, module: 'nodenext', types: ['node'], skipLibCheck: true };
  node(
    'node_modules/typescript/bin/tsc',
    '--project',
    write('tsconfig.json', JSON.stringify({ compilerOptions: options, files: ['page.mts'] })),
  );
  lines = linesOf(node('page.mjs'));
  answers = JSON.parse(lines.pop());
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
