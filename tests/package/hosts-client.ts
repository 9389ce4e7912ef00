// It follows the program of docs/frameworks.md, whose names it uses, and prints one more line: what each host did.
export const CLIENT = `
  import { getRequestListener } from '@hono/node-server';
  import { Client } from '@modelcontextprotocol/client';
  import { InMemoryTransport } from '@modelcontextprotocol/server';
  import { Validator } from '@seriousme/openapi-schema-validator';
  import { createEnv } from '@t3-oss/env-core';
  import { FormApi } from '@tanstack/form-core';
  import { createHTTPServer } from '@trpc/server/adapters/standalone';
  import { generateText } from 'ai';
  import { MockLanguageModelV3 } from 'ai/test';
  import * as lib from 'factory-registry';
  import { generateSpecs } from 'hono-openapi';
  import { once } from 'node:events';
  import { createServer } from 'node:http';

  await nest.init();
  console.error = () => undefined;
  const prices = registry.container.resolve(Prices);
  const priceOf = prices.of;
  prices.of = (sku) => {
    if (sku === 'down') throw new Error('password=secret');
    return priceOf(sku);
  };
  const BODIES = {
    good: { sku: 'tea', quantity: '2' },
    bad: { sku: 7, quantity: 'two' },
    refused: { sku: 'jam', quantity: 1 },
    failing: { sku: 'down', quantity: 1 },
  };
  const answers: Record<string, Record<string, unknown>> = {};
  async function ask(host: string, send: (body: any) => unknown) {
    answers[host] = {};
    for (const [name, body] of Object.entries(BODIES)) {
      answers[host][name] = await (async () => send(body))().catch((error) => 'threw ' + error.message);
    }
  }

  const own = procedure.mutation(() => {
    const result = lib.tryBuild(Line, BODIES.failing);
    throw new TRPCError({ code: 'BAD_REQUEST', message: 'its own', cause: result.ok || result.error });
  });
  const plain = t.procedure.input(line).mutation(() => 0);
  const servers = {
    Hono: createServer(getRequestListener(hono.fetch)),
    tRPC: createHTTPServer({ router: t.mergeRouters(router, t.router({ own, plain })) }),
    NestJS: nest.getHttpServer(),
  };
  for (const [host, server] of Object.entries(servers)) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const post = async (path: string, body: string) => {
      const response = await fetch('http://127.0.0.1:' + server.address().port + path, { method: 'POST', headers, body });
      return { status: response.status, body: await response.text() };
    };
    await ask(host, (body) => post('/lines?coupon=a', JSON.stringify(body)));
    if (host === 'tRPC') Object.assign(answers[host], { own: await post('/own', '{}'), plain: await post('/plain', JSON.stringify(BODIES.failing)) });
    if (host === 'Hono') {
      answers[host].noJson = await post('/north/orders', '{');
      answers[host].tenants = await Promise.all(['a', 'b', 'c'].map((name) => post('/' + name + '/orders', '{"lines":[]}')));
    }
    server.closeAllConnections();
    server.close();
  }

  mcp.registerTool('plain', { inputSchema: line }, () => ({ content: [] }));
  const [near, far] = InMemoryTransport.createLinkedPair();
  const client = new Client({ name: 'test', version: '1' });
  await Promise.all([mcp.connect(far), client.connect(near)]);
  const callTool = async (name: string, body: any) => JSON.stringify(await client.callTool({ name, arguments: body }));
  await ask('MCP', (body) => callTool('price', body));
  answers.MCP.plain = await callTool('plain', BODIES.failing);
  answers.MCP.schema = (await client.listTools()).tools[0].inputSchema;
  await client.close();

  let listed: unknown;
  async function generate(used: any, body: unknown) {
    const doGenerate = async ({ tools }: any): Promise<any> => {
      listed = tools[0].inputSchema;
      const content = [{ type: 'tool-call', toolCallId: '1', toolName: 'price', input: JSON.stringify(body) }];
      return { content, finishReason: { unified: 'tool-calls' }, usage: { inputTokens: {}, outputTokens: {} }, warnings: [] };
    };
    const { response } = await generateText({ model: new MockLanguageModelV3({ doGenerate }), tools: { price: used }, prompt: '?' });
    return JSON.stringify(response.messages.at(-1));
  }
  await ask('AI SDK', (body) => generate(price, body));
  answers['AI SDK'].plain = await generate(tool({ inputSchema: line, execute: () => 0 }), BODIES.failing);
  answers['AI SDK'].schema = listed;

  for (const sync of [true, false]) {
    const schema: any = registry.schemaFor(Line, { sync });
    if (!sync) process.on('unhandledRejection', () => undefined); // these two drop the promise that they refuse
    await ask('t3-env ' + sync, (LINE) => createEnv({ server: { LINE: schema }, runtimeEnv: { LINE } }) && 'passed');
    await ask('TanStack Form ' + sync, (defaultValues) => {
      const form = new FormApi({ defaultValues, validators: { onChange: schema } });
      return form.validateSync('change').hasErrored ? 'threw Invalid' : 'passed';
    });
  }

  // A body with a family and a recursive class.
  @lib.discriminator('type')
  abstract class Entry extends model({ at: Date, note: lib.nullable(String) }, { exact: true }) {}
  @lib.variant('text')
  class Text extends model(Entry, { type: String, words: lib.recordOf(Number) }) {}
  @lib.variant(['link', 'shortcut'])
  class Link extends model(Entry, { to: optional(Entry) }) {}
  class Folder extends model({ entries: listOf(Entry), parent: optional(lib.lazy((): lib.Class<Folder> => Folder)) }) {}
  const folder = registry.schemaFor(Folder);

  const responses = { 201: { description: '', content: { 'application/json': { schema: resolver(folder, { io: 'output' }) } } } };
  
  const folders = new Hono().post('/folders', describeRoute({ responses }), validator('query', query), validator('json', folder));
  @Controller()
  class FoldersController {
    @Post('folders')
    @ApiCreatedResponse({ standardSchema: folder })
    create(@Body({ schema: folder }) _body: Folder, @Query({ schema: query }) _query: object) {}
  }
  @Module({ controllers: [FoldersController] })
  class FoldersModule {}
  const documents = {
    Hono: await generateSpecs(folders),
    NestJS: SwaggerModule.createDocument(await NestFactory.create(FoldersModule, { logger: false }), new DocumentBuilder().build()),
  };
  for (const [host, document] of Object.entries(documents)) {
    answers[host].document = document;
    answers[host].verdict = await new Validator().validate(JSON.parse(JSON.stringify(document)));
  }
  console.log(JSON.stringify(answers));`;
