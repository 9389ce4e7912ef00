import { builder, key, listOf, Registry, subtypeOf } from 'factory-registry';
import fc from 'fast-check';

class Base {}
const types = [0, 1, 2].map(() => class extends Base {});
const aliases = types.map(() => key('alias'));
const family = subtypeOf(Base, 'type');
const recipes = types.map((type) => builder(({ part }) => part).part('part', type));

const steps = fc.array(
  fc.record({
    action: fc.constantFrom('register', 'replace', 'scope', 'clear', 'build', 'build'),
    scope: fc.nat(),
    token: fc.nat(2),
    lifetime: fc.constantFrom('scoped', 'singleton', 'transient'),
  }),
  { minLength: 20, maxLength: 80 },
);

test('over any sequence of register, replace, scope and build, no cache serves a stale factory', () => {
  fc.assert(
    fc.property(steps, (sequence) => {
      const root = new Registry();
      aliases.forEach((alias, index) => root.register(alias, recipes[index]));
      // The model of a scope is an object that inherits from that of its parent.
      const scopes = [{ registry: root, model: {} }];

      sequence.forEach(({ action, scope, token, lifetime }, version) => {
        const { registry, model } = scopes[scope % scopes.length];
        if (action === 'scope')
          scopes.push({ registry: registry.createScope(), model: Object.create(model) });
        else if (action === 'clear') registry.clearInstances();
        else if (action === 'build') {
          const results = [
            registry.tryBuild(types[token], 0),
            registry.tryBuild(aliases[token], 0),
            registry.tryBuild(listOf(types[token]), [0]),
            registry.tryBuild(family, { type: token }),
          ];
          expect(results.flatMap(({ value }) => value)).toEqual(Array(4).fill(model[token]));
        } else {
          const source = class {
            build = () => version;
          };
          const register = () =>
            registry.register(types[token], source, { lifetime, tag: token, replace: action === 'replace' });
          if (action === 'register' && Object.hasOwn(model, token))
            return expect(register).toThrow(/already has/);
          register();
          model[token] = version;
        }
      });
    }),
    { seed: 20_240_229, numRuns: 200 },
  );
});
