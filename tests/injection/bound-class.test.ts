import { Registry, service } from 'factory-registry';
import { container, inject, injectable, Lifecycle } from 'tsyringe';
import { buildError } from '../support/errors';

class Pool {
  constructor(readonly size) {}
}
@injectable()
class Logged {
  constructor(@inject('log') readonly log) {}
}
class Quiet extends Logged {}

test.each([
  ['its arguments', Pool.bind(null, 3), { size: 3 }],
  ['the argument of an injectable parent', Quiet.bind(null, 'silent'), { log: 'silent' }],
])('a class that is bound to %s is made as tsyringe makes it', (_name, Bound, expected) => {
  const [theirs, registry] = [container.createChildContainer(), new Registry()];
  for (const each of [theirs, registry.container])
    each.register('it', { useClass: Bound }, { lifecycle: Lifecycle.Singleton });
  expect(registry.build(service('it'), {})).toStrictEqual(theirs.resolve('it'));
  expect(registry.build(service(Bound), {})).toEqual(expected);
  expect(() => registry.register(Pool, service('it')).validate()).not.toThrow();
});

test('a bound class that still needs an argument is named', () => {
  const registry = new Registry();
  registry.container.register('it', { useClass: Pool.bind(null) });
  expect(buildError(() => registry.build(service('it'), {})).message).toContain('parameter 1 of bound Pool');
});

test('a function that is no class is not reported as an undefined value', () => {
  const registry = new Registry();
  registry.container.register('it', { useClass: () => 1 });
  expect(buildError(() => registry.build(service('it'), {})).message).toContain(
    'which is not a class. Use useFactory',
  );
});
