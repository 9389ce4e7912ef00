// What src/injection/tsyringe.ts relies on beyond the public API. Run these before widening the peer range.
import 'reflect-metadata';
import {
  container,
  delay,
  inject,
  injectable,
  injectAll,
  injectAllWithTransform,
  injectWithTransform,
  Lifecycle,
} from 'tsyringe';

class Service {
  dispose() {}
}

test('a container has its parent, and its registrations in a map by token', () => {
  const child = container.createChildContainer();
  child.register('a', { useValue: 1 }).register('a', Service, { lifecycle: Lifecycle.Singleton });
  const instance = child.resolve('a');
  expect([container.parent, child.parent === container]).toEqual([undefined, true]);
  expect(child._registry._registryMap.get('a')).toEqual([
    { provider: { useValue: 1 }, options: { lifecycle: Lifecycle.Transient } },
    { provider: { useClass: Service }, options: { lifecycle: Lifecycle.Singleton }, instance },
  ]);
});

test('a child copies container-scoped registrations, and lists their singleton siblings as they are', () => {
  const parent = container.createChildContainer();
  parent.registerSingleton('a', Service).register('a', Service, { lifecycle: Lifecycle.ContainerScoped });
  const [own, copied] = [parent, parent.createChildContainer()].map((each) =>
    each._registry._registryMap.get('a'),
  );
  expect([copied[0] === own[0], copied[1] === own[1], copied[1].provider === own[1].provider]).toEqual([
    true,
    false,
    true,
  ]);
});

test('disposables is the set that dispose goes through, and disposed closes a container', () => {
  const child = container.createChildContainer();
  const instance = child.resolve(Service);
  expect([child.disposables, child.disposed]).toEqual([new Set([instance]), false]);
  child.disposed = true;
  expect(() => child.register('a', Service)).toThrow(/disposed/);
});

test('interceptors are kept in two maps, and run by two methods', () => {
  const child = container.createChildContainer();
  const sizes = () => Object.values(child.interceptors).map((kind) => kind._registryMap.size);
  expect(sizes()).toEqual([0, 0]);
  const callback = jest.fn();
  child.beforeResolution('a', callback);
  child.afterResolution('a', callback);
  child.executePreResolutionInterceptor('a', 'Single');
  child.executePostResolutionInterceptor('a', 1, 'All');
  expect([Object.keys(child.interceptors), sizes()]).toEqual([
    ['preResolution', 'postResolution'],
    [1, 1],
  ]);
  expect(callback.mock.calls).toEqual([
    ['a', 'Single'],
    ['a', 1, 'All'],
  ]);
});

test('parameter decorators write descriptors under injectionTokens', () => {
  class Target {}
  [
    inject('a', { isOptional: true }),
    injectAll('b'),
    injectWithTransform('c', Service, 1),
    injectAllWithTransform('d', Service),
  ].forEach((decorate, index) => decorate(Target, undefined, index));
  expect(Reflect.getOwnMetadata('injectionTokens', Target)).toEqual({
    0: { token: 'a', multiple: false, isOptional: true },
    1: { token: 'b', multiple: true },
    2: { token: 'c', transform: Service, transformArgs: [1] },
    3: { token: 'd', multiple: true, transform: Service, transformArgs: [] },
  });
});

test('delay gives its class by wrap, and a lazy proxy by createProxy', () => {
  const delayed = delay(() => Service);
  const create = jest.fn((type) => ({ type }));
  const proxy = delayed.createProxy(create);
  expect(create).not.toHaveBeenCalled();
  expect([delayed.wrap(), proxy.type]).toEqual([Service, Service]);
});

test("loading and using the package changes neither tsyringe's prototype nor its global container", async () => {
  const snapshot = () => [container, Object.getPrototypeOf(container)].map(Object.getOwnPropertyDescriptors);
  const before = snapshot();
  const { registry } = jest.requireActual('factory-registry');
  await registry.createScope().dispose();
  expect(snapshot()).toEqual(before);
});

test('injectable lists its class in the table that dependency-container exports', () => {
  const { typeInfo } = jest.requireActual('tsyringe/dist/cjs/dependency-container.js');
  expect(typeInfo.has(Service)).toBe(false);
  injectable()(Service);
  expect(typeInfo.get(Service)).toEqual([]);
});

test("the resolver adds each token that it is asked for to the map of a container's interceptors", () => {
  const child = container.createChildContainer();
  child.resolve(Service);
  expect([...child.interceptors.preResolution._registryMap.keys()]).toEqual([Service]);
});

test("a container's constructor takes the parent", () => {
  const parent = container.createChildContainer().register('a', { useValue: 1 });
  expect(new parent.constructor(parent).resolve('a')).toBe(1);
});
