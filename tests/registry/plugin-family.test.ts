// Named factories, a wrapper and disposal together, as a program uses them with the central registry.
import { construct, factory, family, listOf, named, registry, service } from 'factory-registry';
import { singleton } from 'tsyringe';
import { z } from 'zod';
import { placesOf, rejectionOf } from '../support/errors';

let events;
beforeEach(() => (events = []));

@singleton()
class Files {
  open(path) {
    return {
      write: (line) => events.push(`${path}: ${line}`),
      close: async () => events.push(`closed ${await path}`),
    };
  }
}

@singleton()
class Metrics {
  count = () => events.push('counted');
}

class CountingSink {
  constructor(
    private readonly inner,
    private readonly metrics,
  ) {}

  write(line) {
    this.metrics.count();
    this.inner.write(line);
  }
}

const Sink = family('Sink', 'type');

@factory(named(Sink, 'file'), { schema: z.object({ path: z.string() }), dispose: (sink) => sink.close() })
export class FileSinkFactory {
  constructor(private readonly files: Files) {}

  build({ path }) {
    return this.files.open(path);
  }
}

registry.wrap(Sink, (inner) => construct(CountingSink, [inner, service(Metrics)]));

const file = (path) => ({ type: 'file', path });

test('a configuration names its sinks, which are decorated, and closed with their scope', async () => {
  {
    await using scope = registry.createScope();
    for (const sink of await scope.buildAsync(listOf(Sink), [file('a'), file('b')])) sink.write('line');
  }
  expect(events).toEqual(['counted', 'a: line', 'counted', 'b: line', 'closed b', 'closed a']);
  expect(registry.variantsOf(Sink)).toEqual(['file']);
});

test('one bad sink closes the sinks that were opened', async () => {
  await using scope = registry.createScope();
  const error = await rejectionOf(scope.buildAsync(listOf(Sink), [file('a'), file(1), file('c')]));
  expect(placesOf(error)).toEqual([['INVALID_INPUT', 1, 'path']]);
  expect(events).toEqual(['closed c', 'closed a']);
});
