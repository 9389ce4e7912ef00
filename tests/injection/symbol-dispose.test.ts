import { key, Registry, service } from 'factory-registry';
import { container, Lifecycle } from 'tsyringe';
import { tick } from '../support/async';
import { fail, rejectionOf } from '../support/errors';

const Token = key('Token');
let log;
beforeEach(() => (log = []));

class Pool {
  name = 'pool';
  [Symbol.dispose]() {
    log.push(this.name);
  }
}

test('a factory is disposed and awaited before its service, each once', async () => {
  class Factory {
    constructor(readonly pool) {}
    build() {}
    async [Symbol.asyncDispose]() {
      await tick();
      log.push('factory');
    }
  }
  const registry = new Registry().register(Token, Factory, { inject: [Pool] });
  registry.build(Token, 0);
  await Promise.all([registry.dispose(), registry.dispose()]);
  expect(log).toEqual(['factory', 'pool']);
});

test('only one method runs: dispose(), or else the async symbol', async () => {
  class Async extends Pool {
    [Symbol.asyncDispose]() {
      log.push('async');
    }
  }
  class Both extends Async {
    dispose() {
      log.push('dispose');
    }
  }
  const registry = new Registry();
  for (const type of [Async, Both]) registry.build(service(type), 0);
  await registry.dispose();
  expect(log).toEqual(['dispose', 'async']);
});

test("tsyringe's own dispose() reaches a singleton that a build made", async () => {
  const own = container.createChildContainer();
  own.register(Pool, { useClass: Pool }, { lifecycle: Lifecycle.Singleton });
  new Registry({ container: own }).build(service(Pool), 0);
  await own.dispose();
  expect(log).toEqual(['pool']);
});

test('a failure names the class', async () => {
  class Stuck {
    [Symbol.dispose] = () => fail(new Error('busy'));
  }
  const registry = new Registry();
  registry.build(service(Stuck), 0);
  expect((await rejectionOf(registry.dispose())).message).toBe('Cannot dispose 1 of 1:\n  Stuck: busy');
});
