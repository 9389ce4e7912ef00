// npm run example:plugins -- [--list] [--schema] [--check] [--timeout MS] [FILE] < LINES
import { construct, registry, service } from 'factory-registry';
import { discover } from 'factory-registry/node';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { command } from '../common/command';
import { messageOf } from '../common/files';
import { Config } from './config/config';
import { ConfigFile } from './config/config-file';
import { ListedSink } from './config/sink-list';
import { log, logFailure } from './log';
import { Counts, MonitoredSink } from './monitored-sink';
import { check, Router } from './router';
import { Files, OUTPUT, TIMEOUT_MS } from './services';
import { Sink } from './sink';

async function route(file: string, timeout: number): Promise<void> {
  const router = new Router(file, timeout);
  process.on('SIGHUP', () => {
    router.reload();
  });
  // With `once`, the same signal a second time ends the process at once.
  for (const signal of ['SIGTERM', 'SIGINT'])
    process.once(signal, () => {
      log(`Stopping on ${signal}`);
      router.stop();
    });

  const counts = registry.container.resolve(Counts);
  await registry.start();
  await router.run();
  // This stops the sources, and then closes each filter before the filters and sinks that it writes to.
  await registry.dispose({ timeout }).catch((error: unknown) => {
    logFailure(messageOf(error));
  });
  for (const [name, count] of counts) log(`${name}: ${count} lines`);
  // A system call that hangs, such as opening a named pipe with no reader, outlasts even `process.exit`.
  setTimeout(() => process.kill(process.pid, 'SIGKILL'), timeout).unref();
}

command(async () => {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      list: { type: 'boolean' },
      schema: { type: 'boolean' },
      check: { type: 'boolean' },
      timeout: { type: 'string', default: '30000' },
    },
  });
  const [file = join(__dirname, 'sample.json'), ...others] = positionals;
  if (others.length) throw new Error('Give one configuration file. The lines come from its sources');
  if (!/^[1-9]\d{0,8}$/.test(values.timeout)) throw new Error('--timeout needs a number of milliseconds');

  registry.configure({ strict: true });
  registry.container
    .registerInstance(Files, new Files(dirname(file)))
    .registerInstance(Counts, new Counts())
    .registerInstance(OUTPUT, process.stdout)
    .registerInstance(TIMEOUT_MS, 10_000);
  await discover('plugins/*.ts', { cwd: __dirname });
  for (const token of [Sink, ListedSink])
    registry.wrap(token, (inner) => construct(MonitoredSink, [inner, service(Counts)]));
  registry.validate();

  if (values.list) console.log(registry.variantsOf(Sink).join('\n'));
  else if (values.schema) console.log(JSON.stringify(registry.jsonSchemaFor(Config), undefined, 2));
  else if (values.check) {
    const config = ConfigFile.read(file);
    if (config && (await check(config))) log(`${file} is valid`);
    else process.exitCode = 1;
  } else await route(file, Number(values.timeout));
});
