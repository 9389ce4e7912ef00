import { builder, key, listOf, optional, Registry, registry as central } from 'factory-registry';
import { z } from 'zod';
import { buildError, fail, placesOf, registrationError } from '../support/errors';

class Box {
  constructor(readonly parts) {}
}
class Label {
  constructor(readonly text) {}
}
central.register(Label, (text) => (typeof text === 'string' ? new Label(text) : fail(new Error('no text'))));
const record = () => builder((parts) => parts);

test('each step gives its part, in the order of the steps', () => {
  const box = builder(Box)
    .from()
    .with('kind', 'box')
    .compute('area', ({ side }) => side * side)
    .field('side')
    .field('length', undefined, 'side')
    .field('name', Label)
    .field('labels', listOf(Label), 'tags')
    .field('note', optional(Label))
    .part('whole', key('keys', Object.keys))
    .part('first', Label, ({ tags }) => tags[0])
    .build(Object.freeze({ side: 3, name: 'n', tags: Object.freeze(['t']) }));
  expect(box).toBeInstanceOf(Box);
  expect(Object.entries(box.parts)).toStrictEqual([
    ['kind', 'box'],
    ['area', 9],
    ['side', 3],
    ['length', 3],
    ['name', new Label('n')],
    ['labels', [new Label('t')]],
    ['note', undefined],
    ['whole', ['side', 'name', 'tags']],
    ['first', new Label('t')],
  ]);
});

test('a half-made builder can be shared, and each build has parts of its own', () => {
  const base = record().with('a', 1);
  const [left, right] = [base.with('b', 2), base.with('b', 3)];
  expect([base.build(), left.build(), right.build()]).toEqual([{ a: 1 }, { a: 1, b: 2 }, { a: 1, b: 3 }]);
  expect(base.build()).not.toBe(base.build());
});

test('a builder is a token and a source, and builds its parts in the scope of the caller', () => {
  const recipe = builder(Box)
    .field('name', Label)
    .compute('again', ({ name }, context) => context.build(Label, name));
  const registry = new Registry().register(Box, recipe).register(Label, () => 'mine');
  const expected = new Box({ name: 'mine', again: 'mine' });
  expect(registry.build(Box, { name: 'n' })).toStrictEqual(expected);
  expect(registry.build(listOf(recipe), [{ name: 'n' }])).toStrictEqual([expected]);
  expect([{ name: 'n' }].map(recipe.build)[0].parts.name).toEqual(new Label('n'));
});

test('all bad parts come at once: a field under its source, the others under their name', () => {
  const recipe = record()
    .field('a', Label, 'rawA')
    .field('absent', Label)
    .compute('c', () => fail(new Error('c')))
    .part('d', Label, () => fail(new Error('d')))
    .part('e', Label)
    .field('f', listOf(Label));
  const error = buildError(() => recipe.build({ rawA: 1, f: ['ok', 2] }));
  expect(placesOf(error)).toEqual([
    ['FACTORY_FAILED', 'rawA'],
    ['INVALID_INPUT', 'absent'],
    ['FACTORY_FAILED', 'c'],
    ['FACTORY_FAILED', 'd'],
    ['FACTORY_FAILED', 'e'],
    ['FACTORY_FAILED', 'f', 1],
  ]);
  expect(error.message).toMatch('at absent: the field is missing');
  expect(error.message).toMatch('at d: selecting the input of d failed: d');
});

test('a key or a schema may take an absent field', () => {
  const recipe = record()
    .field(
      'a',
      key('a', (value) => value ?? 'default'),
    )
    .field('b', z.number().default(7));
  expect(recipe.build({})).toEqual({ a: 'default', b: 7 });
});

test('the target is not called after a bad part, and its own error is the cause', () => {
  const cause = new RangeError('too small');
  const target = jest.fn(() => fail(cause));
  expect(buildError(() => builder(target).field('name', Label).build({ name: 1 })).path).toEqual(['name']);
  expect(target).not.toHaveBeenCalled();
  expect(buildError(() => builder(target).build()).cause).toBe(cause);
});

test.each([null, undefined, 'text', 3, [[]]])(
  'fields cannot be read from %p, and it is said once',
  (input) => {
    const error = buildError(() => record().field('length').field('b', Label).build(input));
    expect(placesOf(error)).toEqual([['INVALID_INPUT']]);
  },
);

test('a builder with no fields takes any input, and numbered fields read an array', () => {
  expect(record().part('label', Label).build('x')).toEqual({ label: new Label('x') });
  expect(record().field('b', Label, 1).field('a', undefined, 0).build([1, 'x'])).toEqual({
    a: 1,
    b: new Label('x'),
  });
});

test('members of Object.prototype are no fields, but own ones and the getters of a class are', () => {
  const recipe = record()
    .field('constructor')
    .field('toString', optional(Label))
    .field('__proto__')
    .field('size');
  expect(Object.values(recipe.build(new Set([1])))).toEqual([undefined, undefined, undefined, 1]);
  const built = recipe.build(JSON.parse('{ "constructor": 1, "__proto__": { "admin": true } }'));
  expect(Object.values(built)).toEqual([1, undefined, { admin: true }, undefined]);
  expect(built.admin).toBeUndefined();
});

test('what is planted on Object.prototype is no field either', () => {
  const recipe = record().field('admin');
  Object.prototype.admin = true;
  try {
    expect(Object.entries(recipe.build({}))).toEqual([['admin', undefined]]);
  } finally {
    delete Object.prototype.admin;
  }
});

test('a promise that is given or copied stays a promise', async () => {
  const promise = Promise.resolve(1);
  const recipe = record().with('a', promise).field('b');
  for (const built of [recipe.build({ b: promise }), await recipe.buildAsync({ b: promise })]) {
    expect(built.a).toBe(promise);
    expect(built.b).toBe(promise);
  }
});

test.each([
  ['a repeated part', () => record().with('a', 1).field('a'), /"a" .*already given/],
  ['a lost field token', () => record().field('a', undefined), /"a" .*circular import/],
  ['a lost part token', () => record().part('a', undefined), /"a" .*circular import/],
  ['a lost target', () => builder(undefined), /circular import/],
  ['a target that is no function', () => builder({}), /expected a class or a function, got an object/],
  ['a compute that is no function', () => record().compute('a', 1), /expected a function/],
])('%s is refused at once, for callers without types', (_name, action, message) => {
  expect(registrationError(action).message).toMatch(message);
});

test('builders that branch from one base each keep their own steps', () => {
  const base = builder((parts) => parts).with('a', 1);
  const [left, right] = [base.with('b', 2).with('c', 3), base.with('c', 4).with('b', 5)];
  expect([base, left, right, base.with('b', 6)].map((each) => Object.entries(each.build({})).join())).toEqual(
    ['a,1', 'a,1,b,2,c,3', 'a,1,c,4,b,5', 'a,1,b,6'],
  );
  for (const each of [base, left, right]) expect(() => each.with('a', 0)).toThrow('already given');
  expect(() => right.with('c', 0)).toThrow('already given');
});

describe('replace', () => {
  test('sets a part in its place, skips the replaced step, and leaves the shared builder as it was', () => {
    const compute = jest.fn(() => 'made');
    const sample = record().compute('a', compute).field('b', Number).with('c', 3);
    const changed = sample.replace('a', 1).replace('b', 0).replace('b', 2).with('d', 4);
    expect(Object.entries(changed.build())).toEqual(Object.entries({ a: 1, b: 2, c: 3, d: 4 }));
    expect(compute).not.toHaveBeenCalled();
    expect(sample.build({ b: 7 })).toEqual({ a: 'made', b: 7, c: 3 });
  });

  test('keeps the schema, and drops the replaced token from validate', () => {
    const sample = record().from(z.object({})).part('a', key('Unregistered')).replace('a', 1);
    const registry = new Registry().register(key('Sample'), sample);
    registry.validate();
    expect([registry.build(sample, {}), registry.tryBuild(sample, 5).ok]).toEqual([{ a: 1 }, false]);
  });

  test('and with name each other as the fix', () => {
    expect(() => record().replace('a', 1)).toThrow(/"a".*not given yet.*\.with\(\)/);
    expect(() => record().with('a', 1).with('a', 2)).toThrow(/already given.*\.replace\(\)/);
  });
});
