// It follows the program of docs/frameworks.md, whose names it uses, and prints one more line: what each host did.
export const CLIENT = `
  import { getRequestListener } from '@hono/node-server';
  import { Client } from '@modelcontextprotocol/client';
  import { InMemoryTransport } from '@modelcontextprotocol/server';
  import { Injectable } from '@nestjs/common';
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
    if (sku === 'row') return lib.build(Money, BAD_ROW).cents;
    return priceOf(sku);
  };
  const BAD_ROW: any = { cents: 'secret' };
  const BODIES = {
    good: { sku: 'tea', quantity: '2' },
    bad: { sku: 7, quantity: 'two' },
    refused: { sku: 'jam', quantity: 1 },
    failing: { sku: 'down', quantity: 1 },
    withVoucher: { sku: 'tea', quantity: 2, voucher: 'secret' },
    badWithVoucher: { sku: 'tea', voucher: 'secret' },
    rowInService: { sku: 'row', quantity: 1 },
  };
  const answers: Record<string, Record<string, unknown>> = {};
  async function ask(host: string, send: (body: any) => unknown) {
    answers[host] = {};
    for (const [name, body] of Object.entries(BODIES)) {
      answers[host][name] = await (async () => send(body))().catch((error) => 'threw ' + error.message);
    }
  }

  // What each host's handlers return, beside the page's line: a row with more than its token declares, a model whose
  // data differs from its properties, a value that cannot be written, and the failed build of a bad row.
  const Account = objectOf({ id: Number, password: writeOnly(String) });
  class Payment extends model({ paidAt: lib.field('paid_at', Date), cents: BigInt }) {}
  const account = { id: 7, password: 'secret', hash: 'secret' };
  const RESULTS: Record<string, [any, () => Promise<any>]> = {
    account: [Account, async () => account],
    payment: [Payment, async () => new Payment({ paidAt: new Date(0), cents: 5n })],
    unwritable: [Money, async () => BAD_ROW],
    rowInHandler: [Money, () => lib.buildAsync(Money, BAD_ROW)],
  };
  // The page's app has answered a request, so it takes no more routes.
  const app = new Hono().route('/', hono);
  const resultProcedures: Record<string, any> = {};
  const resultControllers: any[] = [];
  for (const [name, [token, load]] of Object.entries(RESULTS)) {
    const schema = responseSchemaFor(token);
    app.post('/' + name, async (c) => c.json(toPlain(token, await load())));
    resultProcedures[name] = procedure.output(schema).mutation(load);
    mcp.registerTool(name, { outputSchema: schema }, async () => ({
      content: [],
      structuredContent: await load().then((value) => schema['~standard'].validate(value).value).catch(hide),
    }));
    @Controller()
    class ResultController {
      @Post(name)
      @SerializeOptions({ schema })
      send() { return load(); }
    }
    resultControllers.push(ResultController);
  }

  // What the page warns of.
  app.post('/unfiltered', docs, (c) => c.json(tea));
  app.post('/echo', validator('json', line));
  mcp.registerTool('unfiltered', { outputSchema: responseSchemaFor(Account) }, () => ({ content: [], structuredContent: account }));
  mcp.registerTool('fromToPlain', { outputSchema: lineResponse }, () => ({ content: [], structuredContent: toPlain(Line, tea) }));
  const byContext = objectOf({}, { computed: { row: [Money, (_parts, context) => context.build(Money, BAD_ROW)] } });
  app.post('/rowInContext', validator('json', registry.schemaFor(byContext)));
  // @ts-expect-error The resolver must return a Line.
  procedure.output(lineResponse).mutation(() => account);

  @Injectable()
  class Discounts {}
  @Controller()
  class ListsController {
    @Post('items')
    @SerializeOptions({ schema: lineResponse })
    items() { return [tea]; }
    @Post('list')
    @SerializeOptions({ schema: responseSchemaFor(listOf(Line)) })
    list() { return [tea]; }
  }
  @Module({ imports: [AppModule], controllers: [...resultControllers, ListsController], providers: [Discounts] })
  class ResultsModule {}
  const results = await NestFactory.create(ResultsModule, { logger: false });
  await results.useGlobalInterceptors(new StandardSchemaSerializerInterceptor(results.get(Reflector))).init();

  const own = procedure.mutation(() => {
    const result = lib.tryBuild(Line, BODIES.failing);
    throw new TRPCError({ code: 'BAD_REQUEST', message: 'its own', cause: result.ok || result.error });
  });
  const plain = t.procedure.input(line).mutation(() => 0);
  const servers = {
    Hono: createServer(getRequestListener(app.fetch)),
    tRPC: createHTTPServer({ router: t.mergeRouters(router, t.router({ own, plain, ...resultProcedures })) }),
    NestJS: nest.getHttpServer(),
  };
  async function listen(server: any) {
    await once(server.listen(0, '127.0.0.1'), 'listening');
    return async (path: string, body = '{}') => {
      const response = await fetch('http://127.0.0.1:' + server.address().port + path, { method: 'POST', headers, body });
      return { status: response.status, body: await response.text() };
    };
  }
  const postToResults = await listen(results.getHttpServer());
  for (const [host, server] of Object.entries(servers)) {
    const post = await listen(server);
    await ask(host, (body) => post('/lines?coupon=a', JSON.stringify(body)));
    for (const name of Object.keys(RESULTS)) answers[host][name] = await (host === 'NestJS' ? postToResults : post)('/' + name);
    if (host === 'tRPC') Object.assign(answers[host], { own: await post('/own', '{}'), plain: await post('/plain', JSON.stringify(BODIES.failing)) });
    if (host === 'Hono') {
      for (const name of ['unfiltered', 'echo', 'rowInContext']) answers[host][name] = await post('/' + name, JSON.stringify(BODIES.badWithVoucher));
      answers[host].noJson = await post('/north/orders', '{');
      answers[host].tenants = await Promise.all(['a', 'b', 'c'].map((name) => post('/' + name + '/orders', '{"lines":[]}')));
    }
    server.closeAllConnections();
    server.close();
  }

  for (const name of ['items', 'list']) answers.NestJS[name] = await postToResults('/' + name);
  answers.NestJS.unregistered = lib.tryBuild(service(Discounts), undefined).ok;
  registry.container.registerInstance(Discounts, results.get(Discounts));
  answers.NestJS.registered = registry.build(service(Discounts), undefined) === results.get(Discounts);
  await results.close();

  mcp.registerTool('plain', { inputSchema: line }, () => ({ content: [] }));
  const [near, far] = InMemoryTransport.createLinkedPair();
  const client = new Client({ name: 'test', version: '1' });
  await Promise.all([mcp.connect(far), client.connect(near)]);
  const callTool = async (name: string, body: any) => JSON.stringify(await client.callTool({ name, arguments: body }));
  await ask('MCP', (body) => callTool('price', body));
  answers.MCP.plain = await callTool('plain', BODIES.failing);
  for (const name of [...Object.keys(RESULTS), 'unfiltered', 'fromToPlain']) answers.MCP[name] = await callTool(name, {});
  const [priceTool] = (await client.listTools()).tools;
  answers.MCP.schema = priceTool.inputSchema;
  answers.MCP.responseSchema = priceTool.outputSchema;
  // Once it has listed the tools, the client checks each result against the tool's JSON Schema.
  answers.MCP.checked = await callTool('price', BODIES.withVoucher);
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
  const pageDocuments: Record<string, any> = { Hono: await generateSpecs(hono), NestJS: SwaggerModule.createDocument(nest, new DocumentBuilder().build()) };
  for (const [host, { paths }] of Object.entries(pageDocuments)) {
    const { responses } = paths['/lines'].post;
    answers[host].responseSchema = (responses[200] ?? responses[201]).content['application/json'].schema;
  }

  async function batchesOf(build: (scope: Registry, rows: any[]) => Promise<unknown>) {
    const batches: number[] = [];
    await using scope = registry.createScope();
    scope.container.registerInstance('stock', new DataLoader(async (skus) => (batches.push(skus.length), skus.map(() => 1))));
    await build(scope, Array.from({ length: 40 }, (_, n) => ({ sku: 'sku ' + n })));
    return batches;
  }
  answers.DataLoader = { page: await batchesOf(stocksOf), byDefault: await batchesOf((scope, rows) => scope.buildAsync(listOf(Stock), rows)) };

  async function peakOf(token: any) {
    let [running, peak] = [0, 0];
    geocoder.find = async (address) => {
      peak = Math.max(peak, ++running);
      await new Promise((resolve) => setImmediate(resolve));
      running--;
      return { address };
    };
    await registry.buildAsync(listOf(listOf(listOf(token))), Array(16).fill(Array(16).fill(Array(16).fill('Mainz'))));
    return peak;
  }
  answers['p-limit'] = { page: await peakOf(Place), byDefault: await peakOf(key('Unlimited', (address: string) => geocoder.find(address))) };

  console.log(JSON.stringify(answers));`;
