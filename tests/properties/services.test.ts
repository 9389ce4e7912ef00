import { Registry, service } from 'factory-registry';
import fc from 'fast-check';
import {
  container,
  inject,
  injectable,
  injectAll,
  injectAllWithTransform,
  injectWithTransform,
  Lifecycle,
} from 'tsyringe';

const { Transient, Singleton, ContainerScoped, ResolutionScoped } = Lifecycle;

// A graph is a list of tokens. Each has one or more providers, which may need the tokens before it.
const providers = fc.record({
  kind: fc.constantFrom('class', 'class', 'subclass', 'client', 'alias', 'factory', 'value'),
  lifecycle: fc.constantFrom(Transient, Singleton, ContainerScoped, ResolutionScoped, ResolutionScoped),
  needs: fc.array(
    fc.record({
      token: fc.nat(),
      how: fc.constantFrom('one', 'one', 'all', 'transform', 'transformAll', 'optional'),
    }),
    { maxLength: 3 },
  ),
});
const graphs = fc.array(fc.array(providers, { minLength: 1, maxLength: 2 }), { minLength: 2, maxLength: 6 });

/** Registers a graph. Each instance is numbered as it is made, so equal results share alike and were made alike. */
function register(graph, target, noSingletons) {
  let count = 0;
  class Client {
    readonly number = count++;
    constructor(readonly options?) {}
  }
  target.register(
    'transformer',
    class {
      number = count++;
      transform = (value) => [this.number, value];
    },
    { lifecycle: ResolutionScoped },
  );

  graph.forEach((list, index) => {
    for (const { kind, lifecycle: chosen, needs } of list) {
      const options = { lifecycle: noSingletons && chosen === Singleton ? Transient : chosen };
      const earlier = index ? needs.map(({ token, how }) => ({ token: `t${token % index}`, how })) : [];
      class Own extends Client {
        constructor(...held) {
          super(held);
        }
      }
      earlier.forEach(({ token, how }, position) =>
        ({
          one: inject(token),
          all: injectAll(token),
          transform: injectWithTransform(token, 'transformer'),
          transformAll: injectAllWithTransform(token, 'transformer'),
          optional: inject('absent', { isOptional: true }),
        })[how](Own, undefined, position),
      );
      // As the compiler would emit it. With that, tsyringe too gives a subclass the services of its parent.
      Reflect.defineMetadata(
        'design:paramtypes',
        earlier.map(() => Object),
        Own,
      );
      injectable()(Own);
      const type = { subclass: class extends Own {}, client: class extends Client {} }[kind] ?? Own;
      injectable()(type);

      const name = `t${index}`;
      if (kind === 'value') target.register(name, { useValue: { value: index } });
      else if (kind === 'factory')
        target.register(name, { useFactory: (from) => earlier.map(({ token }) => from.resolve(token)) });
      else if (kind === 'alias' && earlier.length)
        target.register(name, { useToken: earlier[0].token }, options);
      else target.register(name, { useClass: type }, options);
    }
  });
}

test.each([
  ['the container that has them', false],
  // A singleton is left out here, since its own container makes it: that is one of the guards.
  ['a scope', true],
])('random graphs of services come out as from tsyringe, in %s', (_name, scoped) => {
  fc.assert(
    fc.property(graphs, (graph) => {
      const [plain, registry] = [container.createChildContainer(), new Registry()];
      for (const target of [plain, registry.container]) register(graph, target, scoped);
      const [theirs, ours] = scoped
        ? [plain.createChildContainer(), registry.createScope()]
        : [plain, registry];
      for (const token of graph.map((_, index) => `t${index}`).reverse())
        expect(JSON.stringify(ours.build(service(token), 0))).toBe(JSON.stringify(theirs.resolve(token)));
    }),
    { seed: 20_241_222, numRuns: 400 },
  );
});
