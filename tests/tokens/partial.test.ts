import * as lib from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf } from '../support/builds';
import { fail, registrationError } from '../support/errors';

const { field, inherited, listOf, model, nullable, objectOf, optional, service, withDefault } = lib;
const patchOf = (entries, options?) => objectOf(entries, { partial: true, ...options });

test.each([
  ['a scalar', String],
  ['our default', withDefault(String, () => fail(new Error('the default ran')))],
  ["a schema's default", z.string().default('a')],
  ['a model', model({ id: Number })],
  ['a list', listOf(String)],
  ['an attempt', lib.attempt(String)],
  ['a factory', lib.key('Anything', () => 1)],
  [
    'a nested field',
    field(
      ['b', 'c'],
      withDefault(String, () => 'a'),
    ),
  ],
  ['a field with aliases', field('b', String, { aliases: ['c'] })],
  [
    'an inherited field',
    inherited(
      'b',
      withDefault(String, () => 'a'),
    ),
  ],
  ['an object on the same input', field([], objectOf({ b: String, c: withDefault(String, () => 'a') }))],
  ['a oneOf on the same input', field([], lib.oneOf('b', { x: objectOf({}) }))],
])('an absent field gives no key for %s', async (_name, a) => {
  expect(await outcomeOf(patchOf({ a }), { other: 1 })).toStrictEqual({});
  expect(await outcomeOf(patchOf({ a }), { a: undefined })).toStrictEqual({});
});

test("null gives what the entry's token builds from null", async () => {
  const Patch = patchOf({
    name: String,
    bio: optional(String),
    age: nullable(Number),
    role: withDefault(String, () => 'user'),
  });
  expect(await outcomeOf(Patch, { bio: null, age: null, role: null })).toStrictEqual({
    bio: undefined,
    age: null,
    role: 'user',
  });
  expect(await outcomeOf(Patch, { name: null })).toEqual(invalidAt(['name']));
});

test('a field that is there is built wherever the entry reads it', async () => {
  const Row = patchOf({
    city: field(['to', 'city'], optional(String)),
    zip: field('zip', Number, { aliases: ['postcode'] }),
    cur: inherited('cur', String),
    point: field([], objectOf({ x: Number, y: Number })),
  });
  const token = field('row', Row);
  expect(
    await outcomeOf(token, { cur: 'EUR', row: { to: { city: null }, postcode: '7', x: 1, y: 2 } }),
  ).toStrictEqual({
    city: undefined,
    zip: 7,
    cur: 'EUR',
    point: { x: 1, y: 2 },
  });
  expect(await outcomeOf(token, { row: { to: null } })).toStrictEqual({});
  expect(await outcomeOf(token, { row: { to: 'Bonn', x: 1 } })).toEqual(
    invalidAt(['row', 'to'], ['row', 'y']),
  );
  expect(await outcomeOf(patchOf({ a: field(0, String), b: field(1, String) }), ['x'])).toStrictEqual({
    a: 'x',
  });
});

test('a getter that throws is reported, and not taken for an absent field', async () => {
  const input = {
    get a() {
      return fail(new Error('no'));
    },
  };
  expect(await outcomeOf(patchOf({ a: String }), input)).toEqual({ places: [['FACTORY_FAILED', 'a']] });
});

test('a nested object is not partial', async () => {
  expect(await outcomeOf(patchOf({ to: objectOf({ city: String }) }), { to: {} })).toEqual(
    invalidAt(['to', 'city']),
  );
});

test('services, check, computed, names and exact work as in any object', async () => {
  const registry = new lib.Registry();
  registry.container.register('db', { useValue: 'the db' });
  const Patch = patchOf(
    { a: Number, b: Number, db: service('db'), late: lib.lazy(() => service('db')) },
    {
      exact: true,
      names: (name) => name.toUpperCase(),
      check: (parts) => void ('a' in parts || 'b' in parts || fail(new lib.InputError('the patch is empty'))),
      computed: { size: [Number, ({ db }) => db.length] },
    },
  );
  const patch = await outcomeOf(Patch, { A: 1 }, registry);
  expect([JSON.stringify(patch), patch.db, patch.late]).toEqual(['{"a":1,"size":6}', 'the db', 'the db']);
  expect(await outcomeOf(Patch, {}, registry)).toEqual(invalidAt([]));
  expect(await outcomeOf(Patch, { a: 1 }, registry)).toEqual(invalidAt(['a']));
});

test('an empty form field is absent', async () => {
  const Patch = lib.fromText(patchOf({ a: optional(String), b: Number }));
  expect(await outcomeOf(Patch, new URLSearchParams('a=&b=2'))).toStrictEqual({ b: 2 });
});

test('partial is refused on a model, and must be a boolean', () => {
  expect(registrationError(() => model({}, { partial: true })).message).toContain(
    'objectOf(entries, { partial: true })',
  );
  expect(registrationError(() => patchOf({}, { partial: 'yes' })).message).toContain(
    'partial must be true or false',
  );
});

test('a dictionary of the whole input is absent from an empty patch', async () => {
  const token = lib.objectOf({ rest: lib.field([], lib.recordOf(Number)) }, { partial: true });
  expect(await outcomeOf(token, {})).toStrictEqual({});
  expect(await outcomeOf(token, { a: 1 })).toStrictEqual({ rest: { a: 1 } });
});
