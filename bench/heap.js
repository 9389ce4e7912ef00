// Prints the heap after a collection at points of a long run. Needs --expose-gc.
import assert from 'node:assert/strict';
import { setTimeout } from 'node:timers/promises';
import { key, Registry } from '../dist/index.js';
import { Lifecycle } from 'tsyringe';

const Greeting = key('Greeting');
class GreetingFactory {
  constructor(tenant) {
    this.tenant = tenant;
  }
  build({ id }) {
    return { id, tenant: this.tenant };
  }
  dispose() {}
}
const registry = new Registry().register(Greeting, GreetingFactory, { inject: ['tenant'] });
registry.container.register('tenant', { useValue: 'root' });

/** A weakly held object outlives its turn of the event loop, and a finalizer runs in a turn after the collection. */
async function collect() {
  for (let turn = 0; turn < 2; turn++) {
    await setTimeout(20);
    globalThis.gc();
  }
}

async function watch(title, total, step) {
  const sizes = [];
  for (let id = 1; id <= total; id++) {
    assert.equal((await step(id)).id, id);
    if (id % (total / 5)) continue;
    await collect();
    sizes.push((process.memoryUsage().heapUsed / 1e6).toFixed(2));
  }
  console.log(`| ${total.toLocaleString('en')} ${title} | ${sizes.join(', ')} |`);
}

function* endless() {
  for (let id = 1; ; id++) yield { id };
}

console.log('\n| Run | MB of heap after each fifth |\n| --- | --- |');
const products = registry.buildEach(Greeting, endless(), { signal: new AbortController().signal });
await watch('streamed items', 5_000_000, async () => (await products.next()).value);
await products.return();
await watch('scopes', 100_000, async (id) => {
  const scope = registry.createScope();
  scope.container.register('tenant', { useValue: `tenant ${id}` });
  const product = scope.build(Greeting, { id });
  await scope.dispose();
  return product;
});

const Session = key('Session');
let open = 0;
registry.register(Session, ({ id }) => (open++, { id }), { dispose: () => open-- });
await watch('scopes that each own a product', 100_000, async (id) => {
  const scope = registry.createScope();
  const product = scope.build(Session, { id });
  await scope.dispose();
  return product;
});
assert.equal(open, 0);

class Connection {
  dispose() {}
}
registry.container.register(Connection, { useClass: Connection }, { lifecycle: Lifecycle.ContainerScoped });
await watch('forgotten scopes that each made a disposable service', 100_000, (id) =>
  Object.assign(registry.createScope().container.resolve(Connection), { id }),
);
// The registry is still in use, so the collector could not free the scopes by freeing their parent.
await registry.dispose();
