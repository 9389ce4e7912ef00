// Prints which objects survive a collection while their registry is alive. Needs --expose-gc.
import { builder, fromParts, key, model, objectOf, Registry } from 'factory-registry';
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

class Counter extends model({ count: Number }, { computed: { next: [Number, ({ count }) => count + 1] } }) {}
const Point = objectOf({ x: Number });
/** The copies stay alive, since a copy must not hold its base either. */
const copies = [];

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

  const base = watch('base of a model', registry.build(Counter, { count: 1 }));
  copies.push(registry.build(watch('copy token of a model', fromParts(Counter, base)), { count: 2 }));
  const token = watch('copy token of an objectOf', fromParts(Point, watch('base of an objectOf', { x: 1 })));
  copies.push(await registry.buildAsync(token, watch('changes', { x: 2 })));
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
