// What generating code must not change is tested by running the other tests twice: see jest.config.js.
import {
  builder,
  construct,
  field,
  fromParts,
  key,
  listOf,
  model,
  objectOf,
  oneOf,
  optional,
  Registry,
  service,
  writeOnly,
} from 'factory-registry';
import 'factory-registry/compile';
import { invalidAt, outcomeOf } from './support/builds';
import { fail } from './support/errors';

/** The texts that have been turned into functions. */
let texts;
globalThis.Function = new Proxy(Function, {
  construct(target, args) {
    texts.push(args.at(-1));
    return new target(...args);
  },
});
beforeEach(() => {
  texts = [];
});

/** A registry in which the token has earned its code. */
function warmed(token, input, registry = new Registry()) {
  for (let run = 0; run < 500; run++) registry.build(token, input);
  expect(texts).not.toEqual([]);
  return registry;
}

test('a token gets its code once it has been used 200 times, and only once', () => {
  const registry = new Registry();
  const token = construct((n) => n + 1, [field('n', Number)]);
  const build = (times) => Array.from({ length: times }, () => registry.build(token, { n: 1 })).at(-1);
  expect([build(200), texts.length]).toEqual([2, 0]);
  expect([build(1), texts.length]).toEqual([2, 1]);
  expect([build(1_000), texts.length]).toEqual([2, 1]);
});

test('scopes that register nothing share the code of their parent, and keep their own services', () => {
  const Greeting = key('Greeting');
  class GreetingFactory {
    constructor(readonly tenant) {}
    build(name) {
      return `${this.tenant}: ${name}`;
    }
  }
  const registry = new Registry().register(Greeting, GreetingFactory, { inject: ['tenant'] });
  for (let tenant = 0; tenant < 500; tenant++) {
    const scope = registry.createScope();
    scope.container.registerInstance('tenant', tenant);
    expect(scope.build(listOf(Greeting), ['a', 'b'])).toEqual([`${tenant}: a`, `${tenant}: b`]);
  }
  expect(texts).toHaveLength(1);
});

test.each([
  'a"b',
  "a'b",
  'a\\',
  '`${x}`',
  'a\nb\u2028',
  '*/ //',
  '"]; throw 1; //',
  '\ud800',
  '',
  '0',
  '__proto__',
  'constructor',
])('the name %j stays a name, as a field, a part and a tag', async (name) => {
  const variant = builder((parts) => parts).field(name, Number, [name + '!', name]);
  const token = listOf(oneOf(name, { [name]: variant }));
  const inputOf = (value) => [{ [name]: name, [name + '!']: { [name]: value } }];
  const registry = warmed(token, inputOf(1));

  const [product] = await outcomeOf(token, inputOf('2'), registry);
  expect(Object.entries(product)).toEqual([[name, 2]]);
  expect(Object.getPrototypeOf(product)).toBe(Object.prototype);
  expect(await outcomeOf(token, inputOf('x'), registry)).toEqual(invalidAt([0, name + '!', name]));
  expect(await outcomeOf(token, [{}], registry)).toEqual({ places: [['MISSING_TAG', 0, name]] });
});

test('input never reaches the generated text', () => {
  const other = construct((text) => text, [field('text', String)]);
  const token = listOf(oneOf('type', { known: other }, { fallback: other }));
  warmed(token, [
    { type: 'known', text: 'secret' },
    { type: 'secret', text: '', secret: 1 },
  ]);
  expect(texts.join()).toContain('"known"');
  expect(texts.join()).not.toContain('secret');
});

test('no factory and no getter runs twice when a later part fails or waits', async () => {
  const calls = [];
  const Part = key('Part');
  const registry = new Registry().register(Part, (input) => {
    calls.push(input);
    return input === 'bad' ? fail(new Error('no')) : input === 'slow' ? Promise.resolve(input) : input;
  });
  const row = construct((...parts) => parts, [field('a', Part), field('b', Part), field('c', Part)]);
  const token = listOf(oneOf('type', { row }));
  const rowOf = (b) => ({
    get type() {
      calls.push('type');
      return 'row';
    },
    a: 'a',
    b,
    c: 'c',
  });
  warmed(token, [rowOf('b')], registry);

  for (const b of ['bad', 'slow']) {
    calls.length = 0;
    const result = await registry
      .buildAsync(token, [rowOf('b'), rowOf(b), rowOf('b')])
      .catch(({ path }) => path);
    expect(result[1]).toEqual(b === 'bad' ? 'b' : ['a', 'slow', 'c']);
    expect(calls).toEqual(['b', b, 'b'].flatMap((middle) => ['type', 'a', middle, 'c']));
  }
});

test('generated code follows a later registration, a new tag and a spy', () => {
  class Cat {}
  class Dog {}
  const factory = { build: () => new Cat() };
  const token = listOf(oneOf('type', { cat: Cat, dog: Dog }));
  const registry = new Registry().register(Cat, factory).register(Dog, () => new Dog());
  const pets = [{ type: 'cat' }, { type: 'dog' }];
  warmed(token, pets.slice(0, 1), registry);
  warmed(token, pets, registry);
  expect(texts.at(-1)).toContain('"dog"');

  const spy = jest.spyOn(factory, 'build');
  expect(registry.build(token, pets)).toStrictEqual([new Cat(), new Dog()]);
  expect(spy.mock.calls.map(([input, { path }]: never) => [input, path])).toEqual([[pets[0], [0]]]);
  registry.register(Dog, () => 'a stand-in', { replace: true });
  expect(registry.build(token, pets)).toStrictEqual([new Cat(), 'a stand-in']);
});

test('a scope with a registration of its own generates code only after long use', () => {
  const rows = listOf(construct((n) => n, [field('n', Number)]));
  const scope = new Registry().createScope().register(key('Own'), () => 0);
  scope.build(rows, Array(250).fill({ n: 1 }));
  expect(texts).toEqual([]);
  scope.build(rows, Array(50_000).fill({ n: 1 }));
  expect(texts).toHaveLength(1);
});

test('a recursive builder of 100 fields reaches the same depth', () => {
  const Tree = key('Tree');
  let recipe = builder((parts) => parts).field('next', optional(Tree));
  for (let n = 0; n < 99; n++) recipe = recipe.field(`f${n}`, optional(String));
  const registry = warmed(Tree, { next: {} }, new Registry().register(Tree, recipe));
  let input = {};
  for (let level = 0; level < 990; level++) input = { next: input };
  expect(registry.tryBuild(Tree, input).error).toBeUndefined();
});

test('a model gets a setter that takes its names as text, and still hides a service', () => {
  const name = `"];throw 1;//\u2028`;
  class Parent extends model({ [name]: Number, ['__proto__']: Number }) {}
  class Child extends model(Parent, { b: Number, db: service('db') }) {}
  const registry = new Registry();
  registry.container.registerInstance('db', 'pool');
  const input = { [name]: 1, ['__proto__']: 2, b: 3 };
  const child = warmed(Child, input, registry).build(Child, input);
  expect(texts.filter((text) => text.includes('(instance, parts) =>'))).toHaveLength(2);
  expect([Object.entries(child), child.db]).toEqual([Object.entries(input), 'pool']);
});

test.each(['"];throw 1;//\u2028', '__proto__'])(
  'a computed value, a write-only entry and a patch named %j give the same product once they have code',
  (name) => {
    const options = { computed: { [name]: [Number, ({ id }) => id + 1] } };
    const secret = { id: Number, [name]: writeOnly(Number) };
    const input = { id: 1, [name]: 7 };
    const cases = [
      [model({ id: Number }, options), 2, true],
      [objectOf({ id: Number }, options), 2, true],
      [fromParts(model({ id: Number }, options)), 2, true],
      [model(secret), 7, false],
      [objectOf({ ...secret, absent: Number }, { partial: true }), 7, false],
    ];
    for (const [token, value, enumerable] of cases) {
      texts = [];
      const before = Object.getOwnPropertyDescriptors(new Registry().build(token, input));
      const after = Object.getOwnPropertyDescriptors(warmed(token, input).build(token, input));
      expect(Object.entries(after)).toEqual(Object.entries(before));
      expect(Object.entries(after)).toMatchObject([
        ['id', { value: 1 }],
        [name, { value, enumerable }],
      ]);
    }
  },
);
