import { model, objectOf, Registry, service, toPlain } from 'factory-registry';
import { delay, inject, injectable } from 'tsyringe';
import { outcomeOf } from '../support/builds';
import { buildError, placesOf, registrationError } from '../support/errors';

abstract class Tracer {}
@injectable()
class Clock {}
@injectable()
class Broken {
  constructor(@inject('absent') readonly absent) {}
}

let registry;
beforeEach(() => (registry = new Registry()));

describe('optional', () => {
  const optional = (token) => service(token, { optional: true });

  test.each([
    ['a string', 'tracer'],
    ['a symbol', Symbol('tracer')],
    ['a class that is not injectable', Tracer],
  ])('gives undefined for %s until it is registered', async (_name, token) => {
    const Traced = objectOf({ tracer: optional(token) });
    expect(Reflect.ownKeys(await outcomeOf(Traced, {}, registry))).toEqual([]);
    expect(registry.configure({ strict: true }).build(optional(token), {})).toBeUndefined();
    const scope = registry.createScope();
    scope.container.register(token, { useValue: 'on' });
    expect([scope.build(Traced, {}).tracer, registry.build(Traced, {}).tracer]).toEqual(['on', undefined]);
    expect(JSON.stringify(scope.build(Traced, {}))).toBe('{}');
  });

  test('gives the instance that a required service gets', () => {
    expect(registry.build(optional(Clock), {})).toBe(registry.build(service(Clock), {}));
    expect(registry.build(optional(delay(() => Clock)), {})).toBeInstanceOf(Clock);
    expect(registry.build(optional(delay(() => Tracer)), {})).toBeUndefined();
  });

  test('lets a provider return undefined, which a required service still refuses', () => {
    registry.container.register('user', { useFactory: () => undefined });
    expect(registry.build(optional('user'), {})).toBeUndefined();
    expect(buildError(() => registry.build(service('user'), {})).code).toBe('INJECTION_FAILED');
  });

  test('does not hide a service that is there and cannot be made', () => {
    expect(buildError(() => registry.build(optional(Broken), {})).code).toBe('INJECTION_FAILED');
    registry.use(class extends model({ a: optional('absent'), b: optional(Tracer) }) {}).validate();
    registry.use(class extends model({ broken: optional(Broken) }) {});
    expect(placesOf(buildError(() => registry.validate()))).toEqual([['INJECTION_FAILED']]);
  });
});

describe('all', () => {
  class Cart extends model({ id: Number, rules: service('rule', { all: true }), last: service('rule') }) {}

  test('gives every registration in order, once in each scope, and each product its own array', () => {
    for (const name of ['a', 'b']) registry.container.register('rule', { useFactory: () => ({ name }) });
    const [first, second] = [registry.build(Cart, { id: 1 }), registry.build(Cart, { id: 2 })];
    expect([first.rules, first.last]).toEqual([[{ name: 'a' }, { name: 'b' }], { name: 'b' }]);
    expect([first.rules === second.rules, first.rules[0] === second.rules[0]]).toEqual([false, true]);
    expect(registry.createScope().build(Cart, { id: 3 }).rules[0]).not.toBe(first.rules[0]);
    expect([JSON.stringify(first), toPlain(Cart, first, { registry })]).toEqual(['{"id":1}', { id: 1 }]);
  });

  test('fails with no registration as @injectAll does, unless it is optional', () => {
    expect(buildError(() => registry.build(service('rule', { all: true }), {})).code).toBe(
      'INJECTION_FAILED',
    );
    expect(registry.build(service('rule', { all: true, optional: true }), {})).toEqual([]);
  });

  test('is validated for every registration, and not only the last', () => {
    registry.container.register('rule', { useClass: Broken }).register('rule', { useClass: Clock });
    expect(buildError(() => registry.use(Cart).validate()).message).toContain('of Broken');
  });
});

test.each([
  [{ isOptional: true }, 'there is no option "isOptional". There are optional and all'],
  [{ all: 'yes' }, 'all must be true or false'],
  [true, 'expected an object of options'],
])('the options %j are refused', (options, message) => {
  expect(registrationError(() => service('a', options)).message).toContain(message);
});

test('service still works as the callback of map', () => {
  registry.container.register('a', { useValue: 1 });
  expect(['a', 'a'].map(service).map((token) => registry.build(token, {}))).toEqual([1, 1]);
});
