import * as lib from 'factory-registry';
import {
  container as globalContainer,
  inject,
  injectable,
  instanceCachingFactory,
  Lifecycle,
} from 'tsyringe';
import { closings, events, resource, serviceClass } from '../support/services';

const { field, key, Registry, service } = lib;

@injectable()
class Client {
  constructor(
    @inject('http') readonly http,
    readonly registry: Registry,
  ) {}
  dispose() {
    events.push(`close client of ${this.http}`);
  }
}

let registry, app;
beforeEach(() => {
  registry = new Registry();
  registry.container.registerInstance('http', 'real').registerSingleton(Client);
  app = registry.createScope({ isolated: true });
  app.container.registerInstance('http', 'fake');
});

test("a mock reaches an ancestor's singleton, which the scope's children share, and which only the scope closes", async () => {
  const real = registry.container.resolve(Client);
  const client = app.createScope().container.resolve(Client);
  expect([client.http, client.registry === app, app.build(service(Client), 0) === client]).toEqual([
    'fake',
    true,
    true,
  ]);
  await app.dispose();
  expect([closings(), registry.container.resolve(Client) === real]).toEqual([['client of fake'], true]);
});

test('singletons of the global container, aliases, lists and later registrations are isolated too', () => {
  class Global {}
  globalContainer.registerSingleton(Global);
  registry.container.registerSingleton('alias', 'client').register('client', { useToken: Client });
  registry.container
    .registerSingleton('all', Client)
    .register('all', Client, { lifecycle: Lifecycle.ContainerScoped });
  expect(app.container.resolve(Global)).not.toBe(globalContainer.resolve(Global));
  expect(app.container.resolve('alias')).toBe(app.container.resolve(Client));
  const [own, ofChild] = [app, app.createScope()].map(({ container }) => container.resolveAll('all'));
  expect([own[0].http, own[0] === ofChild[0], own[1] === ofChild[1]]).toEqual(['fake', true, false]);
  expect(registry.container.resolve('alias').http).toBe('real');
});

test('a singleton factory has its own instance', () => {
  const Page = key('Page');
  class PageFactory {
    constructor(readonly http) {}
    build = () => this;
  }
  registry.register(Page, PageFactory, { lifetime: 'singleton', inject: ['http'] });
  const factories = [registry, app, app.createScope()].map((each) => each.build(Page, 0));
  expect([factories.map(({ http }) => http), factories[1] === factories[2]]).toEqual([
    ['real', 'fake', 'fake'],
    true,
  ]);
});

test('an isolated scope inside another has its own instances of the singletons of both', () => {
  class Own {}
  app.container.registerSingleton(Own);
  const inner = app.createScope().createScope({ isolated: true });
  for (const token of [Client, Own])
    expect(inner.container.resolve(token)).not.toBe(app.container.resolve(token));
  expect(inner.container.resolve(Client).http).toBe('fake');
});

test('values and the results of instanceCachingFactory are shared', () => {
  registry.container
    .registerInstance('value', {})
    .register('cached', { useFactory: instanceCachingFactory(() => ({})) });
  for (const token of ['value', 'cached'])
    expect(app.container.resolve(token)).toBe(registry.container.resolve(token));
});

test('start creates the provided services that the scope has not replaced, from its own input and mocks', async () => {
  const [Db, Mail] = [serviceClass('Db'), serviceClass('Mail')];
  registry
    .provide('url', { from: field('url', String) })
    .provide(Db, { inject: ['url', Client] })
    .provide(Mail);
  await registry.start({ url: 'production' });
  app.container.registerInstance(Mail, resource('fake mail'));
  expect(() => app.container.resolve(Db)).toThrow('Await start() of the isolated scope');
  await app.start({ url: ':memory:' });
  const db = app.createScope().container.resolve(Db);
  expect([db.uses[0], db.uses[1].http, app.container.createChildContainer().resolve(Db) === db]).toEqual([
    ':memory:',
    'fake',
    true,
  ]);
  await app.dispose();
  expect([closings(), registry.container.resolve(Db).uses[0]]).toEqual([
    ['Db', 'client of fake'],
    'production',
  ]);
});

test('a scope can provide a replacement, and start does not start the parent', async () => {
  const Db = serviceClass('Db');
  registry.provide(Db).provide(serviceClass('Api'), { inject: [Db] });
  await app.provide(Db, { from: () => resource('fake') }).start();
  expect(() => registry.container.resolve(Db)).toThrow('has not started');
  await registry.dispose();
  expect(events).toEqual(['start Api', 'close Api', 'close fake']);
});

test('validate sees the mocks behind singletons', () => {
  registry.container.registerSingleton('needy', Needy);
  registry.register(key('User'), service('needy'));
  app.container.registerInstance('only in tests', 1);
  app.validate();
  expect(() => registry.validate()).toThrow('only in tests');
});

@injectable()
class Needy {
  constructor(@inject('only in tests') readonly value) {}
}

test('wrong options are refused', () => {
  expect(() => registry.createScope({ isolated: true, container: globalContainer })).toThrow(
    'makes its own container',
  );
  expect(() => registry.createScope({ isolated: 'yes' })).toThrow('isolated must be true or false');
});
