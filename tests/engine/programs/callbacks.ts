// Each callback here should be synchronous, but rejects. Node ends the program at the first unhandled rejection.
import { builder, lazy, model, objectOf, oneOf, Registry, service } from 'factory-registry';

const registry = new Registry();
const rejecting = async () => Promise.reject(new Error('late'));
registry.container.register('db', { useFactory: rejecting });

const attempts = {
  tag: () => registry.build(oneOf(rejecting, { a: String }, { fallback: String }), 'a'),
  names: () => model({ a: String }, { names: rejecting }),
  lazy: () => registry.build(lazy(rejecting), 'a'),
  select: () => registry.build(builder((parts) => parts).part('a', String, rejecting), {}),
  scope: () => registry.schemaFor(String, { scope: rejecting, sync: true })['~standard'].validate('a'),
  message: () => registry.createScope().configure({ message: rejecting }).build(String, 1),
  provider: () => registry.build(objectOf({ db: service('db'), n: Number }), {}),
};

for (const [name, attempt] of Object.entries(attempts)) {
  try {
    attempt();
  } catch (error) {
    console.log(name, error.code ?? error.name);
  }
}
