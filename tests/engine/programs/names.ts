// Prints how the heap and the named keys fare after many unknown names. Needs --expose-gc.
import { family, named, Registry } from 'factory-registry';
import { tick } from '../../support/async';

const Sink = family('Sink', 'type');
const registry = new Registry().register(named(Sink, 'file'), () => 'file');
const long = 'x'.repeat(1_000);

async function heapAfter(round) {
  for (let index = 0; index < 5_000; index++) {
    const tag = Buffer.from(`${round} ${index} ${long}`).toString();
    registry.tryBuild(named(Sink, tag), 0);
    registry.tryBuild(Sink, { type: tag });
  }
  // The first collection drops the keys, and the second drops the tags that their finalizers have released.
  for (let pass = 0; pass < 3; pass++) {
    await tick();
    gc();
    await tick();
  }
  return process.memoryUsage().heapUsed;
}

void (async () => {
  const before = await heapAfter(0);
  const isFlat = (await heapAfter(1)) - before < 1_000_000;
  console.log(isFlat, registry.build(named(Sink, 'file'), 0));
})();
