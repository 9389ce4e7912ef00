import { key, listOf, Registry, service } from 'factory-registry';
import { delay } from 'tsyringe';
import { buildError, fail, registrationError } from '../support/errors';

test('it is the service of the building scope, whatever the input', () => {
  const registry = new Registry().register(key('Root'), () => 0);
  const tenants = listOf(service('tenant'));
  const inScope = (tenant) => {
    const scope = registry.createScope();
    scope.container.registerInstance('tenant', tenant);
    return scope.build(tenants, [null, {}]);
  };
  expect([inScope('north'), inScope('south')]).toEqual([
    ['north', 'north'],
    ['south', 'south'],
  ]);
});

test('a transient service is made once in a scope, and disposed with it', async () => {
  const dispose = jest.fn();
  class Connection {
    dispose() {
      dispose(this);
    }
  }
  const scope = new Registry().createScope();
  const first = scope.build(service(Connection), 0);
  expect(scope.register(key('Later'), () => 0).build(service(Connection), 0)).toBe(first);
  await scope.dispose();
  expect(dispose.mock.calls).toEqual([[first]]);
});

test('a service with a then of its own is not awaited, and delay() works', () => {
  class Query {
    rows = 3;
    then() {}
  }
  const registry = new Registry();
  expect([service(Query), service(delay(() => Query))].map((token) => registry.build(token, 0).rows)).toEqual(
    [3, 3],
  );
});

test('one that cannot be made is INJECTION_FAILED, with its cause', () => {
  const registry = new Registry();
  const cause = new Error('no connection');
  registry.container.register('db', { useFactory: () => fail(cause) });
  expect(buildError(() => registry.build(service('db'), 0)).issues).toEqual([
    {
      code: 'INJECTION_FAILED',
      path: [],
      message: expect.stringMatching(/service "db".*no connection/),
      cause,
    },
  ]);
});

test('validate misses it once, and describe lists it', () => {
  const registry = new Registry()
    .register(key('A'), service('tenant'))
    .register(key('B'), listOf(service('tenant')));
  expect(buildError(() => registry.validate()).issues.map(({ message }) => message)).toEqual([
    expect.stringContaining('no service is registered as "tenant"'),
  ]);
  expect(registry.describe().tokens[0].services).toEqual(['"tenant"']);
});

test('a class that is lost to a circular import is refused', () => {
  expect(registrationError(() => service(undefined)).message).toContain('circular import');
});
