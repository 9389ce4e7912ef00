// Prints which scopes and factories survive a collection while their registry is alive. Needs --expose-gc.
import { key, listOf, Registry, subtypeOf } from 'factory-registry';
import { tick } from '../../support/async';
import { tuple } from '../../support/builds';

const [Link, Self] = [key('Link'), key('Self')];
class Plugin {}
const registry = new Registry()
  .register(Link, () => ({}), { dispose: () => undefined })
  .register(Plugin, subtypeOf(Plugin, 'type'));

const watched = [];
const watch = (name, value) => (watched.push([name, new WeakRef(value)]), value);
const factories = [];

async function use() {
  watch('scope with a product', registry.createScope()).build(Link, 0);
  watch('scope whose build failed', registry.createScope()).tryBuild(tuple(Link, listOf(String)), 0);
  const disposed = watch('disposed scope', watch('its parent', registry.createScope()).createScope());
  disposed.build(Link, 0);
  await disposed.dispose();

  for (let version = 1; version <= 20; version++) {
    const Factory = class {
      build = () => this;
    };
    factories.push(Factory);
    watch(`factory ${version}`, registry.register(Self, Factory, { replace: true }).build(Self, 0));
  }
  for (let version = 1; version <= 20; version++) {
    const Version = watch(`subclass ${version}`, class extends Plugin {});
    registry.register(Version, () => new Version(), { tag: 'a', replace: true }).build(Plugin, { type: 'a' });
  }
}

void (async () => {
  await use();
  await tick();
  gc();
  console.log(JSON.stringify(watched.filter(([, reference]) => reference.deref()).map(([name]) => name)));
})();
