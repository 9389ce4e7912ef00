// Frameworks merge the definitions of all routes by name, so one name must always mean one schema.
import * as lib from 'factory-registry';
import { z } from 'zod';
import { checkerOf, mergeDefinitions } from '../support/json-schema';

const { lazy, listOf, model, objectOf, oneOf, optional, Registry } = lib;
const target = 'draft-2020-12';

/** Returns the documents of the input, the output and the response. */
function sidesOf(registry, token) {
  const { input, output } = registry.schemaFor(token)['~standard'].jsonSchema;
  const response = lib.responseSchemaFor(token, { registry })['~standard'].jsonSchema.output;
  return [input, output, response].map((side) => side({ target }));
}

/** Returns the merged definitions of the tokens, after checking that the order of the calls does not matter. */
function definitionsOf(tokens, declare = () => undefined) {
  const [forwards, backwards] = [tokens, tokens.toReversed()].map((order) => {
    const registry = new Registry();
    declare(registry);
    return mergeDefinitions(order.flatMap((token) => sidesOf(registry, token)));
  });
  expect(backwards).toEqual(forwards);
  return forwards;
}
const namesOf = (definitions) => Object.keys(definitions).sort();
const named = (name, entries) =>
  Object.defineProperty(class extends model(entries) {}, 'name', { value: name });

test.each([false, true])('a model has a name for each tag that a oneOf gives it (exact: %s)', (exact) => {
  class Cat extends model({ lives: Number }, { exact }) {}
  const definitions = definitionsOf([
    objectOf({ cat: Cat }),
    objectOf({ pet: oneOf('kind', { cat: Cat }) }),
    oneOf(['meta', 'v'], { 1: Cat, old: Cat }),
  ]);
  expect(namesOf(definitions)).toEqual([
    'Cat',
    'CatOutput',
    'CatResponse',
    'CatResponse_kind_cat',
    'CatResponse_meta_v_1_old',
    'Cat_kind_cat',
    'Cat_meta_v_1_old',
  ]);
  expect(definitions.Cat.required).toEqual(['lives']);
  expect(definitions.Cat_kind_cat.required).toEqual(['kind', 'lives']);
});

test('a model that requires its own tag keeps its name in a oneOf', () => {
  class Cat extends model({ kind: z.literal('cat') }) {}
  expect(namesOf(definitionsOf([listOf(Cat), oneOf('kind', { cat: Cat })]))).toEqual([
    'Cat',
    'CatOutput',
    'CatResponse',
  ]);
});

test('tags that a name cannot hold are replaced by a hash', () => {
  class Cat extends model({}) {}
  const names = namesOf(definitionsOf(['猫', '貓', 'x'.repeat(99)].map((tag) => oneOf('k', { [tag]: Cat }))));
  expect(names.filter((name) => /^Cat_\w{7}$/.test(name))).toHaveLength(3);
});

test("a family's variant has its plain name with the tag, and another name without it", () => {
  class Pet extends model({}, { exact: true }) {}
  class Dog extends model(Pet, { bark: String }) {}
  const definitions = definitionsOf([listOf(Dog), Pet], (registry) => {
    lib.discriminator('kind', { registry })(Pet);
    lib.variant('dog', { registry })(Dog);
  });
  expect(namesOf(definitions)).toEqual(['Dog', 'DogOutput', 'DogResponse', 'DogUntagged']);
  expect([definitions.Dog.required, definitions.DogUntagged.required]).toEqual([['kind', 'bark'], ['bark']]);
});

test('a definition with no name is named after its content', () => {
  const tree = (value) => {
    const node = objectOf({ value, children: listOf(lazy(() => node)) });
    return node;
  };
  const names = namesOf(definitionsOf([tree(String), tree(Number), listOf(tree(String))]));
  expect(names).toEqual(Array(4).fill(expect.stringMatching(/^Shared_\w{7}$/)));
});

describe.each(['type', { tag: 'onlyKey' }])('a family by %j', (by) => {
  const Rule = lib.family('Rule', by);
  const declare = (inner) => (registry) => {
    registry.register(lib.named(Rule, 'text'), objectOf({ text: String }));
    registry.register(lib.named(Rule, 'not'), objectOf({ rule: optional(inner) }));
    registry.register(lib.named(Rule, 'any'), objectOf({ rules: listOf(inner) }));
    registry.register(lib.named(Rule, 'all'), objectOf({ rules: listOf(inner) }));
  };

  test.each([Rule, lazy(() => Rule)])('that refers to itself is named after the family (%#)', (inner) => {
    const definitions = definitionsOf(
      [Rule, listOf(inner), objectOf({ a: optional(inner) })],
      declare(inner),
    );
    const responses = by === 'type' ? ['RuleResponse'] : [];
    expect(namesOf(definitions)).toEqual(['Rule', 'RuleOutput', ...responses]);
  });

  test('that does not refer to itself stays inline', () => {
    expect(definitionsOf([listOf(Rule)], declare(String))).toEqual({});
  });
});

test('a definition does not depend on what else its document holds', () => {
  const large = objectOf(Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`n${index}`, Number])));
  class Holder extends model({ large }) {}
  expect(namesOf(definitionsOf([listOf(Holder), objectOf({ holder: Holder, a: large, b: large })]))).toEqual(
    expect.not.arrayContaining(['Holder2']),
  );
});

test('classes that refer to each other keep their names wherever a document enters the cycle', () => {
  class A extends model({ b: optional(lazy(() => B)), c: optional(lazy(() => C)) }) {}
  class B extends model({ c: optional(lazy(() => C)) }) {}
  class C extends model({ a: optional(A), b: optional(B) }) {}
  expect(namesOf(definitionsOf([A, B, C]))).toHaveLength(9);
});

test("a schema's own id has a name for each side, and is defined once", () => {
  const Size = z.object({ unit: z.string().default('mm') }).meta({ id: 'Size' });
  const tokens = [objectOf({ a: Size, b: z.array(Size) }), listOf(Size)];
  expect(namesOf(definitionsOf(tokens))).toEqual(['Size', 'SizeOutput', 'SizeResponse']);
});

test('the second class of a name gets a number, in every later document too', () => {
  const registry = new Registry();
  const [first, second] = [named('Item', { a: Number }), named('Item', { b: Number })];
  const namesIn = (token) => namesOf(registry.jsonSchemaFor(listOf(token)).$defs);
  expect([first, second, first, second].map(namesIn)).toEqual([['Item'], ['Item2'], ['Item'], ['Item2']]);
  // These two have the same keywords, and differ only in what they refer to.
  const boxes = [first, second].map((item) => named('Box', { item }));
  expect(boxes.map(namesIn)).toEqual([
    ['Box', 'Item'],
    ['Box2', 'Item2'],
  ]);
});

test("a class cannot take the name of another class's output", () => {
  const registry = new Registry();
  const tokens = [named('Cat', { a: Number }), named('CatOutput', { b: Number })];
  const documents = tokens.flatMap((token) => sidesOf(registry, listOf(token)));
  expect(namesOf(mergeDefinitions(documents))).toHaveLength(6);
});

test('a scope that changes a schema gets another name for it', () => {
  class Id {}
  class Order extends model({ id: Id }) {}
  const registry = new Registry().register(Id, objectOf({ text: String }));
  const scope = registry.createScope().register(Id, objectOf({ number: Number }));
  const documents = [registry, scope, registry.createScope()].map((each) =>
    each.jsonSchemaFor(listOf(Order)),
  );
  expect(namesOf(mergeDefinitions(documents))).toEqual(['Id', 'Id2', 'Order', 'Order2']);
  expect(checkerOf(documents[1])([{ id: { number: 1 } }])).toBe(true);
});

test('a cycle of 5,000 classes is named without running out of stack', () => {
  const classes = Array.from({ length: 5_000 }, (_, index) =>
    named(`C${index}`, { next: optional(lazy(() => classes[(index + 1) % 5_000])) }),
  );
  expect(namesOf(new Registry().jsonSchemaFor(classes[0]).$defs)).toHaveLength(5_000);
});
