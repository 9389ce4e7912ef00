import * as lib from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, registrationError } from '../support/errors';

const { construct, family, field, key, listOf, model, named, objectOf, optional, pipe, Registry, service } =
  lib;

const Price = key('Price');
const marked = (mark) => (inner) => pipe(inner, (product) => `${mark}(${product})`);

let registry;
beforeEach(() => {
  registry = new Registry({ strict: true }).register(Price, (input) => input);
  registry.container.register('tenant', { useValue: 'root' });
});

test("the last wrapper is outermost, and a scope's wrappers are outside its parent's", async () => {
  const scope = registry.wrap(Price, marked('a')).createScope().wrap(Price, marked('scope'));
  registry.wrap(Price, marked('b'));
  expect(await outcomeOf(objectOf({ all: listOf(Price) }), { all: [1] }, scope)).toEqual({
    all: ['scope(b(a(1)))'],
  });
  expect(registry.build(Price, 1)).toBe('b(a(1))');
});

test("it applies around a later factory and a scope's mock, and outlasts unregister", () => {
  const scope = registry
    .wrap(Price, marked('w'))
    .createScope()
    .register(Price, () => 'mock');
  registry.unregister(Price);
  expect([registry.has(Price), registry.tryBuild(Price, 1).error.code]).toEqual([false, 'MISSING_FACTORY']);
  registry.register(Price, () => 'later');
  expect([registry.build(Price, 1), scope.build(Price, 1)]).toEqual(['w(later)', 'w(mock)']);
});

test("inner builds in the caller's scope, with the caller's path", async () => {
  registry.register(
    Price,
    construct((...all) => all, [field('cents', Number), service('tenant')]),
    { replace: true },
  );
  registry.wrap(Price, (inner) => (input, context) => context.build(inner, input));
  const scope = registry.createScope();
  scope.container.register('tenant', { useValue: 'north' });
  expect(await outcomeOf(listOf(Price), [{ cents: 5 }], scope)).toEqual([[5, 'north']]);
  expect(await outcomeOf(listOf(Price), [{ cents: 5 }, {}], scope)).toEqual(invalidAt([1, 'cents']));
});

test('a function can retry or skip the build', async () => {
  let calls = 0;
  registry.register(Price, async () => (++calls < 3 ? fail(new Error('busy')) : calls), { replace: true });
  const retrying = (inner) => (input, context) =>
    context.buildAsync(inner, input).catch(() => context.buildAsync(inner, input));
  registry.wrap(Price, retrying).wrap(Price, retrying);
  registry.wrap(
    Price,
    (inner) => (input, context) => (input === 'free' ? 0 : context.buildAsync(inner, input)),
  );
  expect(await registry.buildAsync(listOf(Price), ['free', 'tea'])).toEqual([0, 3]);
});

test('a registration during the build does not run a wrapper twice', () => {
  registry.wrap(Price, (inner) =>
    pipe(
      (input) => (registry.register(key('Late'), () => 0), input),
      inner,
      (product) => `w(${product})`,
    ),
  );
  expect(registry.build(listOf(Price), [1, 2])).toEqual(['w(1)', 'w(2)']);
});

const schema = z.number();
const userToken = objectOf({ n: Number });
test.each([
  ['a scalar', Number, 1],
  ['a scalar in a list', Number, [1], listOf(Number)],
  ['a scalar in a dictionary', Number, { a: 1 }, lib.recordOf(Number)],
  ['a schema', schema, 1],
  ['a list', listOf(Number), [1]],
  ['a list inside optional', listOf(Number), [1], optional(listOf(Number))],
  ['an absent optional', optional(Number), undefined],
  ['an objectOf', userToken, { n: 1 }],
  ['a model', model({ n: Number }), { n: 1 }],
  ['a field', field('value', Number), 1],
  ['a service', service('tenant'), 1],
  ['the source of a registration', userToken, { n: 1 }, Price],
])('no fast path skips the wrapper of %s', async (_name, token, value, entry = token) => {
  const observe = jest.fn((product) => product);
  const outer = listOf(objectOf({ value: entry }));
  const plain = registry.register(Price, userToken, { replace: true }).build(outer, [{ value }]);
  registry.wrap(token, (inner) => pipe(inner, observe));
  expect(await outcomeOf(outer, [{ value }, { value }], registry)).toEqual([...plain, ...plain]);
  expect(observe).toHaveBeenCalledTimes(4);
});

describe('in a family', () => {
  test('a wrapper of the family is around the choice, and a wrapper of a name is around that variant', () => {
    const Sink = family('Sink', 'type');
    registry.wrap(Sink, marked('family')).wrap(named(Sink, 'a'), marked('name'));
    registry.register(named(Sink, 'a'), () => 'a').register(named(Sink, 'b'), () => 'b');
    expect(registry.build(listOf(Sink), [{ type: 'a' }, { type: 'b' }])).toEqual([
      'family(name(a))',
      'family(b)',
    ]);
    expect(registry.build(named(Sink, 'a'), 0)).toBe('name(a)');
  });

  test('a wrapper of a name applies to a tagged subclass, and need not give an instance', () => {
    @lib.discriminator('type', { registry })
    class Shape extends model({}) {}
    @lib.variant(['circle', 'disc'], { registry })
    class Circle extends model(Shape, { r: Number }, { exact: true }) {}
    const before = registry.jsonSchemaFor(Shape);
    registry.wrap(named(Shape, 'circle'), (inner) => pipe(inner, ({ r }) => ({ area: r * r })));
    expect(
      registry.build(listOf(Shape), [
        { type: 'circle', r: 2 },
        { type: 'disc', r: 2 },
      ]),
    ).toStrictEqual([{ area: 4 }, new Circle({ r: 2 })]);
    expect(registry.jsonSchemaFor(Shape)).toEqual(before);
  });
});

test('a decorator of a class token gets services, and must return a product', () => {
  class Repository {}
  class Cached {
    constructor(
      readonly inner,
      readonly tenant,
    ) {}
  }
  registry.register(Repository, () => new Repository());
  registry.wrap(Repository, (inner) => construct(Cached, [inner, service('tenant')]));
  expect(registry.build(Repository, 0)).toStrictEqual(new Cached(new Repository(), 'root'));
  registry.wrap(Repository, () => () => undefined);
  expect(buildError(() => registry.build(Repository, 0)).message).toContain(
    'the wrapper of Repository returned undefined',
  );
});

test.each([
  ['a token', (inner) => pipe(inner, (product) => product)],
  ['a function', (inner) => (input, context) => context.build(inner, input)],
])('toPlain, JSON Schema, exact and forms look through %s', (_name, wrapper) => {
  class Address extends model({ city: String, tags: listOf(String) }, { exact: true }) {}
  const Order = objectOf({ id: Number, to: field([], Address), from: Address }, { exact: true });
  const schemaBefore = registry.jsonSchemaFor(Order);
  registry.wrap(Address, wrapper).wrap(Order, wrapper);
  const data = { id: 1, city: 'a', tags: ['x'], from: { city: 'b', tags: ['y'] } };
  const order = registry.build(
    lib.fromText(Order),
    new URLSearchParams('id=1&city=a&tags=x&from.city=b&from.tags[]=y'),
  );
  expect(lib.toPlain(Order, order, { registry })).toEqual(data);
  expect(registry.tryBuild(Order, { ...data, more: 1 }).error.path).toEqual(['more']);
  expect(registry.jsonSchemaFor(Order)).toEqual(schemaBefore);
});

describe('validate and describe', () => {
  test("see a wrapper's tokens and services", () => {
    registry.wrap(Price, marked('a')).validate();
    registry.wrap(Price, (inner) => construct(function timed() {}, [inner, service('clock'), key('Unit')]));
    expect(buildError(() => registry.validate()).issues.map(({ code }) => code)).toEqual([
      'MISSING_FACTORY',
      'INJECTION_FAILED',
    ]);
    const { tokens } = registry.describe();
    expect(tokens[0].uses.map(({ id, as }) => [as, tokens[id].name])).toEqual([
      ['wrapper', 'inner Price → a function'],
      ['wrapper', 'timed'],
    ]);
    expect(tokens.flatMap(({ services }) => services)).toEqual(['"clock"']);
  });

  test('report a wrapper of a misspelt name', () => {
    registry.register(named(Price, 'net'), () => 1).wrap(named(Price, 'nett'), marked('a'));
    expect(buildError(() => registry.validate()).message).toMatch(/for a wrapper: .*Did you mean "net"/);
  });

  test.each([Price, Number])(
    'report a wrapper that builds %p in place of inner, as a build does',
    (token) => {
      registry.wrap(token, () => pipe(token, String));
      for (const action of [() => registry.validate(), () => registry.build(token, 1)])
        expect(buildError(action)).toMatchObject({
          isInputError: false,
          message: expect.stringContaining('argument inner'),
        });
    },
  );
});

test.each([
  ['no function', pipe(Price, String), /a function such as \(inner\) => pipe/],
  ['a class', class Cached {}, /construct\(Cached, \[inner\]\)/],
  ['no result', () => undefined, /returned nothing/],
  ['a promise', async (inner) => inner, /returned a promise/],
  ['no token', () => 5, /expected a token/],
  ['the token itself', () => Price, /argument inner/],
  [
    'a factory class',
    () =>
      class Timed {
        build() {}
      },
    /Timed is a factory class/,
  ],
])('%s is refused at once, and nothing is wrapped', (_name, wrapper, message) => {
  expect(registrationError(() => registry.wrap(Price, wrapper)).message).toMatch(message);
  expect(registry.build(Price, 1)).toBe(1);
});

test('unregister removes the wrapper that was added with the given function, and no other', () => {
  const [first, second] = [marked('a'), marked('b')];
  const scope = registry.wrap(Price, first).wrap(Price, second).createScope();
  expect([scope.unregister(Price, first), scope.build(Price, 1)]).toEqual([false, 'b(a(1))']);
  expect([registry.unregister(Price, first), scope.build(Price, 1)]).toEqual([true, 'b(1)']);
  expect(registry.unregister(Price, first)).toBe(false);
});

test('a plugin that wrapped its own name can be unloaded', () => {
  const [name, wrapper] = [lib.named(lib.key('Sink'), 'file'), marked('w')];
  registry.register(name, () => 'file').wrap(name, wrapper);
  registry.unregister(name);
  expect(buildError(() => registry.validate()).code).toBe('MISSING_FACTORY');
  registry.unregister(name, wrapper);
  registry.validate();
});
