import { key, listOf, Registry, service } from 'factory-registry';
import { container as globalContainer, injectable, Lifecycle } from 'tsyringe';
import { buildError } from '../support/errors';

const Tenant = key('Tenant');
const disposed = [];
class TenantFactory {
  constructor(readonly tenant) {}
  build() {
    return this.tenant;
  }
  dispose() {
    disposed.push('factory');
  }
}
@injectable()
class Orders {
  constructor(readonly registry: Registry) {}
}
class Session {
  dispose() {
    disposed.push('session');
  }
}

let registry, warn;
beforeEach(() => {
  disposed.length = 0;
  registry = new Registry().register(Tenant, TenantFactory, { inject: ['tenant'] });
  registry.container.register('tenant', { useValue: 'root' });
  registry.container.register(Session, { useClass: Session }, { lifecycle: Lifecycle.ContainerScoped });
  warn = jest.spyOn(console, 'warn').mockImplementation(() => undefined);
});
afterEach(() => warn.mockRestore());

const childFor = (tenant, parent = registry.container) =>
  parent.createChildContainer().register('tenant', { useValue: tenant });

describe('createScope({ container })', () => {
  test.each([
    ["the registry's container", () => registry.container],
    ['the global container', () => globalContainer],
  ])('has the factories of the registry and the services of a child of %s', (_name, parent) => {
    const container = childFor('north', parent());
    const scope = registry.createScope({ container });
    expect([scope.container === container, scope.build(Tenant, 0), registry.build(Tenant, 0)]).toEqual([
      true,
      'north',
      'root',
    ]);
    expect(container.resolve(Orders).registry).toBe(scope);
    expect([scope.createScope().build(Tenant, 0), warn.mock.calls]).toEqual(['north', []]);
  });

  test('shares the scoped services of the container, and leaves them and the container open', async () => {
    const container = childFor('north');
    const scope = registry.createScope({ container });
    scope.build(Tenant, 0);
    expect(scope.build(service(Session), 0)).toBe(container.resolve(Session));
    await scope.dispose();
    expect([[...disposed], container.resolve('tenant')]).toEqual([['factory'], 'north']);
    await container.dispose();
    expect(disposed).toEqual(['factory', 'session']);
  });

  test('keeps the settings of its parent, and ends with its parent', async () => {
    const scope = registry.configure({ maxItems: 1 }).createScope({ container: childFor('north') });
    expect(scope.tryBuild(listOf(Number), [1, 2]).error.code).toBe('TOO_LARGE');
    await registry.dispose();
    expect(buildError(() => scope.build(Tenant, 0)).code).toBe('DISPOSED');
  });

  test('gives a container back to the registry or scope that had it, whichever is disposed first', async () => {
    const container = childFor('north');
    const root = new Registry({ container });
    const [first, second] = [root.createScope({ container }), root.createScope({ container })];
    await first.dispose();
    expect(container.resolve(Orders).registry).toBe(second);
    await second.dispose();
    expect(container.resolve(Orders).registry).toBe(root);
  });

  test('refuses what is no container, and a container in place of the options', () => {
    for (const options of [{ container: registry }, { container: null }, childFor('north')])
      expect(() => registry.createScope(options)).toThrow('createScope({ container })');
    expect(registry.createScope({}).build(Tenant, 0)).toBe('root');
  });
});

describe('a service of a child container with no scope gets the nearest registry', () => {
  test('with one warning, if the child has registrations of its own', () => {
    const containers = [
      childFor('north').createChildContainer(),
      childFor('south', registry.createScope().container),
    ];
    expect(containers.map((each) => each.resolve(Orders).registry.build(Tenant, 0))).toEqual([
      'root',
      'root',
    ]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining('createScope({ container })')]]);
  });

  test("with no warning, if the child has only copies of its parent's scoped registrations", () => {
    const container = registry.container.createChildContainer();
    container.isRegistered('tenant');
    expect([container.resolve(Orders).registry === registry, warn.mock.calls]).toEqual([true, []]);
  });
});

test("a parent's later mock of a scoped service reaches its scopes, which still have an instance each", () => {
  const app = registry.createScope();
  const scopes = [
    app,
    app.createScope(),
    app.createScope({ container: app.container.createChildContainer() }),
  ];
  expect(new Set(scopes.map((scope) => scope.container.resolve(Session))).size).toBe(3);
  const mock = new Session();
  registry.container.registerInstance(Session, mock);
  for (const scope of [...scopes, app.createScope()]) expect(scope.build(service(Session), 0)).toBe(mock);
  app.container.registerInstance(Session, new Session());
  expect(app.createScope().build(service(Session), 0)).not.toBe(mock);
});

describe("a parent's singleton that injects Registry", () => {
  @injectable()
  class Reports {
    constructor(readonly orders: Orders) {}
  }
  const tenant = () => registry.createScope({ container: childFor('north') });
  beforeEach(() => registry.container.registerSingleton(Reports));

  test("gets a warning that names it, if a tenant's own container resolves it first", () => {
    tenant().container.resolve(Reports);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/Reports is a singleton that .*ContainerScoped/)],
    ]);
  });

  test("gets the registry of its own container in a tenant's build", () => {
    const { container } = tenant();
    container.resolve(Orders);
    expect(tenant().build(service(Reports), 0).orders.registry).toBe(registry);
    container.resolve(Reports);
    container.resolve(Orders);
    expect(warn).not.toHaveBeenCalled();
  });

  test('gets no warning if the tenant has a singleton of its own', () => {
    const scope = tenant();
    expect(scope.container.registerSingleton(Reports).resolve(Reports).orders.registry).toBe(scope);
    expect(warn).not.toHaveBeenCalled();
  });
});
