// npm run example:plugins -- [--list] [--schema] [FILE] < LINES
import { construct, registry, service } from 'factory-registry';
import { discover } from 'factory-registry/node';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { command } from '../common/command';
import { CountingSink, Counts } from './counting';
import { Config, Router } from './router';
import { Files, OUTPUT, TIMEOUT_MS } from './services';
import { BYTES, Sink } from './sink';

/** Yields the complete lines of each chunk, so that a reload never splits a line between two sinks. */
async function* batchesOf(chunks: AsyncIterable<string>): AsyncIterable<string[]> {
  let rest = '';
  for await (const chunk of chunks) {
    const end = chunk.lastIndexOf('\n');
    if (end >= 0) yield (rest + chunk.slice(0, end)).split('\n');
    rest = end >= 0 ? chunk.slice(end + 1) : rest + chunk;
  }
  if (rest) yield [rest];
}

async function route(router: Router): Promise<void> {
  process.on('SIGHUP', () => void router.load());
  try {
    if (!(await router.load())) process.exitCode = 1;
    else for await (const lines of batchesOf(process.stdin.setEncoding(BYTES))) await router.write(lines);
  } finally {
    await router.close();
  }
  for (const [name, count] of registry.container.resolve(Counts)) console.error(`${name}: ${count} lines`);
}

command(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: { list: { type: 'boolean' }, schema: { type: 'boolean' } },
  });
  const [file = join(__dirname, 'sample.json'), ...others] = positionals;
  if (others.length) throw new Error('Give one configuration file. The lines come from standard input');

  registry.configure({ strict: true });
  registry.container
    .registerInstance(Files, new Files(dirname(file)))
    .registerInstance(Counts, new Counts())
    .registerInstance(OUTPUT, process.stdout)
    .registerInstance(TIMEOUT_MS, 10_000);
  await discover('plugins/*.ts', { cwd: __dirname });
  registry.wrap(Sink, (inner) => construct(CountingSink, [inner, service(Counts)])).validate();

  if (values.list) console.log(registry.variantsOf(Sink).join('\n'));
  else if (values.schema) console.log(JSON.stringify(registry.jsonSchemaFor(Config), undefined, 2));
  else await route(new Router(file));
});
