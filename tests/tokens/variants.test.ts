import { key, listOf, oneOf, Registry, subtypeOf } from 'factory-registry';
import { buildError, placesOf, registrationError } from '../support/errors';

class Animal {}
class Dog extends Animal {}
class Cat extends Animal {}
class Bird extends Animal {}
class Owl extends Bird {}
class Tool {}
class Saw extends Tool {}

let registry: Registry;
beforeEach(() => (registry = new Registry()));
const tagged = (type, tag, options = {}, target = registry) =>
  target.register(type, () => new type(), { tag, ...options });
const family = (base, by = 'type') => registry.register(base, subtypeOf(base, by));
const constant = (value) => key(String(value), () => value);

describe.each([
  ['oneOf', (by, options) => oneOf(by, { dog: Dog, cat: Cat }, options)],
  ['subtypeOf', (by, options) => subtypeOf(Animal, by, options)],
])('%s', (_name, variants) => {
  beforeEach(() => {
    tagged(Dog, 'dog');
    tagged(Cat, 'cat');
  });

  test('picks by a field or by a function, from frozen input', () => {
    const input = Object.freeze([Object.freeze({ type: 'cat' }), Object.freeze({ type: 'dog' })]);
    expect(registry.build(listOf(variants('type')), input)).toStrictEqual([new Cat(), new Dog()]);
    expect(
      registry.build(
        variants((line) => line.split(' ')[0]),
        'dog Rex',
      ),
    ).toStrictEqual(new Dog());
  });

  test.each([
    [{ type: 'fish' }, ['UNKNOWN_TAG', 0, 'type'], /unknown tag "fish"\. Known tags: dog, cat$/],
    [{ type: 'Dgo' }, ['UNKNOWN_TAG', 0, 'type'], /Did you mean "dog"\?/],
    [{}, ['MISSING_TAG', 0, 'type'], /the tag is missing\. Known tags: dog, cat/],
    [{ type: null }, ['MISSING_TAG', 0, 'type'], /missing/],
    [{ type: { toString: () => 'dog' } }, ['UNKNOWN_TAG', 0, 'type'], /got an object/],
    [{ type: ['dog'] }, ['UNKNOWN_TAG', 0, 'type'], /got an array/],
    [{ type: '__proto__' }, ['UNKNOWN_TAG', 0, 'type'], /"__proto__"/],
    [{ type: 'constructor' }, ['UNKNOWN_TAG', 0, 'type'], /"constructor"/],
    [{ type: 'x'.repeat(5e6) }, ['UNKNOWN_TAG', 0, 'type'], /"x{60}…"/],
    [null, ['INVALID_INPUT', 0], /expected an object, got null/],
    ['dog', ['INVALID_INPUT', 0], /got "dog"/],
    [[], ['INVALID_INPUT', 0], /got an array/],
  ])('reports bad input %#', (input, place, message) => {
    const error = buildError(() => registry.build(listOf(variants('type')), [input]));
    expect(placesOf(error)).toEqual([place]);
    expect(error.message).toMatch(message);
  });

  test('does not read a tag from Object.prototype', () => {
    expect(buildError(() => registry.build(variants('constructor'), {})).code).toBe('MISSING_TAG');
  });

  test('gives a missing or unknown tag to the fallback, but not what is no object', () => {
    const token = variants('type', { fallback: constant('other') });
    expect(registry.build(listOf(token), [{}, { type: 'fish' }, { type: 'cat' }])).toEqual([
      'other',
      'other',
      new Cat(),
    ]);
    expect(buildError(() => registry.build(token, null)).code).toBe('INVALID_INPUT');
  });

  test('refuses a by that is neither a name nor a function', () => {
    expect(registrationError(() => variants(undefined)).message).toMatch(/give a field name or a function/);
  });
});

test('tags are compared by their text, and falsy ones count', () => {
  const token = oneOf('t', {
    0: constant('zero'),
    1: constant('one'),
    false: constant('no'),
    '': constant('empty'),
  });
  const input = [0, '1', 1, false, ''].map((t) => ({ t }));
  expect(registry.build(listOf(token), input)).toEqual(['zero', 'one', 'one', 'no', 'empty']);
  expect(buildError(() => registry.build(token, { t: '01' })).code).toBe('UNKNOWN_TAG');
  tagged(Dog, [0, false, '']);
  expect(['0', 'false', '', 1].map((tag) => registry.typeFor(Animal, tag))).toEqual([
    Dog,
    Dog,
    Dog,
    undefined,
  ]);
});

test('variants nest through a key', () => {
  const Shape = key('Shape');
  const Group = key('Group', ({ of }, context) => context.build(listOf(Shape), of, 'of'));
  registry.register(Shape, oneOf('type', { dot: constant('.'), group: Group }));
  const group = (...of) => ({ type: 'group', of });
  expect(registry.build(Shape, group({ type: 'dot' }, group({ type: 'dot' })))).toEqual(['.', ['.']]);
  expect(buildError(() => registry.build(Shape, group(group({})))).path).toEqual(['of', 0, 'of', 0, 'type']);
});

describe('families', () => {
  test('a variant registered after the first build is found', () => {
    family(Animal);
    expect(buildError(() => registry.build(Animal, { type: 'dog' })).message).toMatch(/No tag is known/);
    tagged(Dog, 'dog');
    expect(registry.build(Animal, { type: 'dog' })).toBeInstanceOf(Dog);
  });

  test('two families may share a tag, and Object takes the classes of no family', () => {
    [Animal, Tool, Object].forEach((base) => family(base));
    [Dog, Saw, Date].forEach((type) => tagged(type, 'x'));
    expect([Animal, Tool, Object].map((base) => registry.typeFor(base, 'x'))).toEqual([Dog, Saw, Date]);
  });

  test('a tag belongs to the nearest family', () => {
    family(Animal);
    registry.register(Bird, subtypeOf(Bird, 'species'), { tag: 'bird' });
    tagged(Owl, ['owl', 'bird']);
    expect(registry.build(Animal, { type: 'bird', species: 'bird' })).toBeInstanceOf(Owl);
    expect(registry.typeFor(Animal, 'owl')).toBeUndefined();
  });

  test('a clash is refused at registration, names both, and changes nothing', () => {
    family(Animal);
    tagged(Dog, 1);
    const error = registrationError(() => tagged(Cat, ['cat', '1']));
    expect(error).toMatchObject({
      code: 'DUPLICATE_TAG',
      message: expect.stringMatching(/Dog and Cat share the tag "1"/),
    });
    expect([registry.has(Cat), registry.typeFor(Animal, 'cat'), registry.typeFor(Animal, 1)]).toEqual([
      false,
      undefined,
      Dog,
    ]);
  });

  test('a clash with no family yet has no silent winner', () => {
    tagged(Dog, 'x');
    tagged(Cat, 'x');
    const token = subtypeOf(Animal, 'type', { fallback: Dog });
    expect(placesOf(buildError(() => registry.build(token, { type: 'x' })))).toEqual([
      ['DUPLICATE_TAG', 'type'],
    ]);
    expect(buildError(() => registry.typeFor(Animal, 'x')).code).toBe('DUPLICATE_TAG');
    expect(buildError(() => registry.validate()).code).toBe('DUPLICATE_TAG');
    expect(registrationError(() => family(Animal)).code).toBe('DUPLICATE_TAG');
    expect(registry.has(Animal)).toBe(false);
  });

  test('replace takes a tag from another class, which keeps its others', () => {
    family(Animal);
    tagged(Dog, ['pet', 'dog']);
    registry.build(Animal, { type: 'pet' });
    tagged(Cat, 'pet', { replace: true });
    expect(registry.build(listOf(Animal), [{ type: 'pet' }, { type: 'dog' }])).toStrictEqual([
      new Cat(),
      new Dog(),
    ]);
  });

  test('a replacement keeps the tags of its class unless it names others', () => {
    tagged(Dog, 'dog');
    registry.register(Dog, () => 'stand-in', { replace: true });
    expect(registry.build(subtypeOf(Animal, 'type'), { type: 'dog' })).toBe('stand-in');
    tagged(Dog, 'hound', { replace: true });
    expect(['dog', 'hound'].map((tag) => registry.typeFor(Animal, tag))).toEqual([undefined, Dog]);
  });

  test('the same factory registered with another tag has both', () => {
    const make = () => new Dog();
    registry.register(Dog, make, { tag: 'dog' }).register(Dog, make, { tag: 'hound' });
    expect(['dog', 'hound'].map((tag) => registry.typeFor(Animal, tag))).toEqual([Dog, Dog]);
  });

  test('a scope may shadow a tag, and its parent does not see that', () => {
    family(Animal);
    tagged(Dog, 'pet');
    const scope = tagged(Cat, 'pet', {}, registry.createScope());
    tagged(Owl, 'owl');
    expect([scope.typeFor(Animal, 'pet'), scope.typeFor(Animal, 'owl')]).toEqual([Cat, Owl]);
    expect(registry.typeFor(Animal, 'pet')).toBe(Dog);
  });

  test('only a class can have a tag', () => {
    expect(registrationError(() => registry.register(key('k'), () => 1, { tag: 'k' })).code).toBe(
      'INVALID_TOKEN',
    );
  });
});

test.each(['type', 'size'])('a Map has no tag at %s, even once that tag has come', (by) => {
  const token = oneOf(by, { 1: key('One', () => 1) }, { fallback: key('Other', () => 0) });
  const own = new Registry();
  expect(own.build(token, { [by]: 1 })).toBe(1);
  expect(buildError(() => own.build(token, new Map([[by, 1]]))).message).toContain('got a Map');
});

test('a Map with a property named like the tag is refused, also once that tag has come', () => {
  const [token, own] = [oneOf('type', { a: key('A', () => 1) }), new Registry()];
  expect(own.build(token, { type: 'a' })).toBe(1);
  const map = Object.assign(new Map(), { type: 'a' });
  expect(buildError(() => own.build(token, map)).message).toContain('got a Map');
});
