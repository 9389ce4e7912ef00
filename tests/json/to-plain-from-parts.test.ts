// `fromParts` reads built values under the entries' own names, so that is what `toPlain` must write for it.
import * as lib from 'factory-registry';
import { refusal, refusalFor, registry, responseOf, roundTrip } from '../support/to-plain';

const { field, fromParts, listOf, model, objectOf, oneOf, optional, pipe, service, writeOnly } = lib;

class User extends model(
  {
    id: field('user_id', Number),
    tags: listOf(String),
    bio: optional(String),
    pin: writeOnly(String),
    vault: service('vault'),
  },
  { computed: { label: [String, ({ id }) => `#${id}`] } },
) {}
const parts = { id: 1, tags: ['a'] };

test('the parts and the computed values are written, without services and write-only parts', () => {
  expect(roundTrip(fromParts(User), { ...parts, pin: '1' }, { pin: '1' })).toEqual({ ...parts, label: '#1' });
  const { properties, required } = responseOf(fromParts(User));
  expect([Object.keys(properties), required]).toEqual([
    ['id', 'tags', 'bio', 'label'],
    ['id', 'tags', 'label'],
  ]);
});

test.each([
  ['a Date', Date, new Date(0)],
  ['an instance', User, registry.build(fromParts(User), parts)],
  ['an object with another field name', objectOf({ a: field('b', Number) }), { a: 1 }],
  [
    'an object with a service',
    objectOf({ vault: service('vault') }),
    registry.build(objectOf({ vault: service('vault') }), {}),
  ],
  ['a default that is written as absent', lib.withDefault(Number, () => null), null],
])('%s is refused as a part, with the token to use', (_name, part, value) => {
  class Box extends model({ part }) {}
  expect(refusalFor(fromParts(Box), { part: value })).toMatch(
    /at part: .*Write the value with the token Box$/,
  );
});

test('a missing part and a value of another class are refused', () => {
  expect(refusalFor(fromParts(User), { tags: [] })).toContain('at id: expected a finite number');
  expect(refusal(fromParts(User), parts)).toContain('expected an instance of User');
});

test('a copy is written whole, and is refused if a part is undefined, which would take that of the base', () => {
  const token = fromParts(User, registry.build(User, { user_id: 1, tags: [], bio: 'old', pin: '1' }));
  expect(roundTrip(token, { id: 2 })).toEqual({ id: 2, tags: [], bio: 'old', label: '#2' });
  expect(refusalFor(token, { bio: undefined })).toContain('at bio: JSON cannot hold the undefined');
});

test('a patch keeps its missing keys, and is refused if a key has undefined', () => {
  const token = fromParts(objectOf({ a: Number, b: optional(Number) }, { partial: true }));
  expect(roundTrip(token, { b: 1 })).toEqual({ b: 1 });
  expect(refusalFor(token, { b: undefined })).toContain('at b: JSON cannot hold the undefined');
});

test('a computed value is refused under the name of a part', () => {
  const token = objectOf(
    { a: field('x', optional(Number)) },
    { computed: { b: [Number, () => 1] }, names: () => 'a' },
  );
  expect(refusalFor(fromParts(token), {})).toContain('at b: fromParts() would read the computed value');
});

test('a variant is found by the class of its model', () => {
  const token = oneOf('t', { count: objectOf({ t: String }), user: fromParts(User) });
  expect(roundTrip(token, { t: 'user', ...parts })).toEqual({ t: 'user', ...parts, label: '#1' });
});

describe('after another step of a pipe', () => {
  const entries = { at: field('start', Date), note: optional(String) };
  class Trip extends model(entries, { computed: { year: [Number, ({ at }) => at.getUTCFullYear()] } }) {}
  const start = '2020-01-01T00:00:00.000Z';

  test('that step writes the parts', () => {
    expect(roundTrip(pipe(objectOf(entries), fromParts(Trip)), { start })).toEqual({ start });
  });

  test('a patch clears the part that the copy lacks', () => {
    const base = registry.build(Trip, { start, note: 'old' });
    const token = pipe(objectOf(entries, { partial: true }), fromParts(Trip, base));
    expect(roundTrip(token, { note: null })).toEqual({ start, note: null });
  });
});
