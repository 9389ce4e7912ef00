// Prints which objects survive a collection while their registry is alive. Needs --expose-gc.
import { builder, key, Registry } from 'factory-registry';
import { tick } from '../../support/async';

const registry = new Registry();
const Self = key('Self');
const Transient = key('Transient');
class SelfFactory {
  build() {
    return this;
  }
  dispose() {}
}
registry.register(Self, SelfFactory).register(Transient, SelfFactory, { lifetime: 'transient' });

const watched = new Map();
const watch = (name, value) => (watched.set(name, new WeakRef(value)), value);

function* endless() {
  for (let index = 0; ; index++) yield index === 10 ? watch('streamed input', {}) : {};
}

async function use() {
  watch('scoped factory of the root', registry.build(Self, 0));
  watch('transient factory', registry.build(Transient, watch('input', {})));
  registry.build(watch('builder', builder((parts) => parts).part('self', Self)), 0);
  const scope = watch('scope', registry.createScope());
  watch('container', scope.container);
  watch('scoped factory', await scope.buildAsync(Self, 0));
}

void (async () => {
  await use();
  const products = registry.buildEach(Self, endless());
  for (let count = 0; count < 100; count++) await products.next();
  await tick();
  gc();
  console.log(
    JSON.stringify([...watched].filter(([, reference]) => reference.deref()).map(([name]) => name)),
  );
  await products.return();
})();
