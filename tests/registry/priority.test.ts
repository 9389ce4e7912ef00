import * as lib from 'factory-registry';
import { buildError, registrationError } from '../support/errors';

const { builtFrom, discriminator, factory, key, model, Registry, subtypeOf, variant } = lib;

const Greeting = key('Greeting');
const [builtIn, plugin, other] = ['built-in', 'plugin', 'other'].map((text) => () => text);
class Animal {}
class Cat extends Animal {}
class Dog extends Animal {}
class Owl extends Animal {}

let registry;
beforeEach(() => (registry = new Registry().register(Animal, subtypeOf(Animal, 'type'))));

const greeting = (from = registry) => from.build(Greeting, 0);
const tagged = (Type, tag, options = {}, into = registry) =>
  into.register(Type, () => new Type(), { tag, ...options });
const classFor = (type, from = registry) => from.build(Animal, { type }).constructor;

describe('priority', () => {
  test.each([
    ['first', (steps) => steps],
    ['last', (steps) => steps.reverse()],
  ])('decides between factories and between variants, with the winner registered %s', (_name, order) => {
    const steps = [
      () => tagged(Dog, 'pet', { priority: 1 }).register(Greeting, plugin, { priority: 1 }),
      () => tagged(Cat, ['pet', 'cat']).register(Greeting, builtIn),
      () => tagged(Owl, 'pet', { priority: -0.5 }).register(Greeting, other, { priority: -0.5 }),
    ];
    for (const step of order(steps)) step();
    registry.validate();
    expect([greeting(), classFor('pet'), classFor('cat')]).toEqual(['plugin', Dog, Cat]);
    expect(registry.typeFor(Animal, 'pet')).toBe(Dog);
  });

  test('equal priorities conflict, also below a higher one, and the message names the option', () => {
    registry.register(Greeting, plugin, { priority: 1 }).register(Greeting, builtIn);
    tagged(Dog, 'pet', { priority: 1 });
    tagged(Cat, 'pet');
    const errors = [() => registry.register(Greeting, other), () => tagged(Owl, 'pet')].map(
      registrationError,
    );
    expect(errors.map(({ code }) => code)).toEqual(['DUPLICATE_FACTORY', 'DUPLICATE_TAG']);
    for (const { message } of errors) expect(message).toContain('higher priority');
    expect(registry.has(Owl)).toBe(false);
  });

  test('an override of a class does not hide a conflict over its tag', () => {
    tagged(Cat, 'pet');
    tagged(Cat, 'pet', { priority: 1 });
    expect(registrationError(() => tagged(Dog, 'pet')).code).toBe('DUPLICATE_TAG');
  });

  test('replace replaces only the registration of the same priority', () => {
    registry.register(Greeting, plugin, { priority: 1 }).register(Greeting, builtIn);
    registry.register(Greeting, other, { replace: true });
    expect(greeting()).toBe('plugin');
    registry.unregister(Greeting, plugin);
    expect([greeting(), registry.unregister(Greeting, builtIn)]).toEqual(['other', false]);
  });

  test("a scope's registration wins over any priority of its parent", () => {
    tagged(Dog, 'pet', { priority: 9 }).register(Greeting, plugin, { priority: 9 });
    const scope = registry.createScope().register(Greeting, other, { priority: -1 });
    tagged(Cat, 'pet', { priority: -1 }, scope);
    expect([greeting(scope), classFor('pet', scope)]).toEqual(['other', Cat]);
  });

  test('an override of a class keeps the tags of that class, unless it names others', () => {
    tagged(Cat, 'cat').register(Cat, () => Object.assign(new Cat(), { loud: true }), { priority: 1 });
    expect(registry.build(Animal, { type: 'cat' }).loud).toBe(true);
    tagged(Cat, 'feline', { priority: 2 });
    expect(['cat', 'feline'].map((tag) => registry.typeFor(Animal, tag))).toEqual([undefined, Cat]);
  });

  test('is an option of every decorator, which use() repeats', () => {
    const options = { registry, priority: 1 };
    @factory(Greeting, options)
    class Plugin {
      build = plugin;
    }
    @builtFrom([], { ...options, tag: 'pet' })
    class Fox extends Animal {}
    @discriminator('kind', options)
    @discriminator('type', { registry })
    class Shape extends model({}) {}
    @variant('round', options)
    class Disc extends Shape {}
    @variant('round', { registry })
    class Circle extends Shape {}

    const copy = new Registry()
      .register(Animal, subtypeOf(Animal, 'type'))
      .use(Plugin, Fox, Shape, Disc, Circle);
    for (const each of [registry, copy]) {
      tagged(Cat, 'pet', {}, each).register(Greeting, builtIn);
      expect([greeting(each), classFor('pet', each)]).toEqual(['plugin', Fox]);
      expect(each.build(Shape, { kind: 'round' })).toBeInstanceOf(Disc);
    }
  });

  test.each(['1', NaN, Infinity, null])('%p is refused', (priority) => {
    expect(() => registry.register(Greeting, plugin, { priority })).toThrow(
      /priority must be a finite number/,
    );
    expect(registry.has(Greeting)).toBe(false);
  });
});

describe('unregister', () => {
  test("gives way to a lower priority, and then to the parent's registration", () => {
    const scope = registry.register(Greeting, builtIn).createScope();
    scope.register(Greeting, other).register(Greeting, plugin, { priority: 1 });
    const child = scope.createScope();
    expect([greeting(child), scope.unregister(Greeting, plugin), greeting(child)]).toEqual([
      'plugin',
      true,
      'other',
    ]);
    expect([scope.unregister(Greeting), greeting(child)]).toEqual([true, 'built-in']);
    expect([scope.unregister(Greeting), scope.unregister(Greeting, builtIn)]).toEqual([false, false]);
    expect([registry.unregister(Greeting), child.has(Greeting)]).toEqual([true, false]);
  });

  test('removes the tags, which another class can then take', () => {
    tagged(Cat, ['pet', 'cat']);
    tagged(Dog, 'pet', { priority: 1 });
    expect([classFor('pet'), registry.unregister(Dog), classFor('pet')]).toEqual([Dog, true, Cat]);
    registry.unregister(Cat);
    expect(buildError(() => classFor('cat')).code).toBe('UNKNOWN_TAG');
    expect(classFor('cat', tagged(Owl, 'cat'))).toBe(Owl);
  });

  test('of the mock of a variant leaves the model and its tag', () => {
    @variant('fox', { registry })
    class Fox extends model(Animal, { name: String }) {}
    const mock = () => new Fox({ name: 'mock' });
    const build = () => registry.build(Animal, { type: 'fox', name: 'real' }).name;
    registry.register(Fox, mock);
    expect([build(), registry.unregister(Fox, mock), build()]).toEqual(['mock', true, 'real']);
  });

  test('leaves an existing factory to be disposed with its scope', async () => {
    const dispose = jest.fn();
    class Factory {
      build = plugin;
      dispose = () => dispose();
    }
    greeting(registry.register(Greeting, Factory));
    registry.unregister(Greeting, Factory);
    expect(dispose).not.toHaveBeenCalled();
    await registry.dispose();
    expect(dispose).toHaveBeenCalledTimes(1);
    expect(buildError(() => registry.unregister(Greeting)).code).toBe('DISPOSED');
  });

  test('refuses what is no token or no source, and removes nothing', () => {
    registry.register(Greeting, plugin);
    expect(registrationError(() => registry.unregister('Greeting')).code).toBe('INVALID_TOKEN');
    expect(() => registry.unregister(Greeting, undefined)).toThrow(/circular import/);
    expect(greeting()).toBe('plugin');
  });
});

test('a tag stays a number through a replacement and an override that name no tag', () => {
  class Message {}
  class Ping extends Message {}
  const source = () => lib.construct(Ping, []);
  const root = new Registry()
    .register(Message, lib.subtypeOf(Message, 'v'))
    .register(Ping, source(), { tag: 1 });
  const schema = root.jsonSchemaFor(Message);
  expect(JSON.stringify(schema)).toContain('"const":1');
  expect(root.register(Ping, source(), { replace: true }).jsonSchemaFor(Message)).toEqual(schema);
  expect(root.createScope().register(Ping, source()).jsonSchemaFor(Message)).toEqual(schema);
});

describe('a subclass that loses its tag to a replacement', () => {
  class Plugin {}
  let root;
  const load = (options = {}) => {
    class Version extends Plugin {}
    root.register(Version, () => new Version(), { tag: 'a', replace: true, ...options });
    return Version;
  };
  beforeEach(() => (root = new Registry().register(Plugin, lib.subtypeOf(Plugin, 'type'))));

  test('does not come back, but a lower priority does', () => {
    const [low, , , last] = [load({ priority: -1 }), load(), load(), load()];
    root.unregister(last);
    expect(root.typeFor(Plugin, 'a')).toBe(low);
    root.unregister(low);
    expect(root.tryBuild(Plugin, { type: 'a' }).error.code).toBe('UNKNOWN_TAG');
  });

  test('keeps its other tags', () => {
    const first = load({ tag: ['a', 'b'] });
    root.unregister(load());
    expect([root.variantsOf(Plugin), root.typeFor(Plugin, 'b')]).toEqual([['b'], first]);
  });

  test('still builds directly, and is no longer listed', () => {
    const first = load();
    for (let count = 0; count < 5; count++) load();
    expect(root.build(first, {})).toBeInstanceOf(first);
    expect(root.describe().tokens.map(({ name }) => name)).toEqual(['Plugin', 'Version']);
    expect([root.unregister(first), root.has(first)]).toEqual([true, false]);
  });

  test('is never a variant of another family', () => {
    class Other {}
    class Variant extends Other {}
    root.register(Variant, () => new Variant(), { tag: 'a' });
    load();
    expect(root.typeFor(Other, 'a')).toBe(Variant);
  });
});
