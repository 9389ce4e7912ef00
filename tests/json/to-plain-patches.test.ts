// How `toPlain` writes an `objectOf` with the option `partial`.
import * as lib from 'factory-registry';
import { z } from 'zod';
import { refusal, refusalFor, roundTrip, written } from '../support/to-plain';

const { field, inherited, nullable, objectOf, oneOf, optional, pipe, withDefault } = lib;
const patchOf = (entries, options?) => objectOf(entries, { partial: true, ...options });

const Patch = patchOf({
  name: String,
  bio: optional(String),
  boss: nullable(String),
  age: withDefault(Number, () => 18),
  rank: withDefault(Number, () => null),
  role: z.string().default('guest'),
  city: field(['to', 'city'], optional(String), { aliases: ['town'] }),
  toString: optional(Date),
  vault: lib.service('vault'),
});

test.each([
  [{}, {}],
  [{ name: 'Ada' }, { name: 'Ada' }],
  [{ bio: null }, { bio: null }],
  [{ boss: null }, { boss: null }],
  [{ age: null }, { age: 18 }],
  [{ rank: null }, { rank: null }],
  [{ role: 'guest' }, { role: 'guest' }],
  [{ town: null }, { to: { city: null } }],
  [{ to: {} }, {}],
  [{ toString: null }, { toString: null }],
])('the patch that %j builds is written as %j', (input, data) => {
  expect(roundTrip(Patch, input)).toEqual(data);
});

test('any object is filtered down to the keys that it has', () => {
  const row = new (class {
    hash = 'secret';
    get name() {
      return 'Ada';
    }
  })();
  expect(written(Patch, row)).toEqual({ name: 'Ada' });
});

test.each([
  ['String', String, 'expected a string, got undefined'],
  ['a schema that refuses null', z.string().optional(), 'Leave the key out'],
  ['a token that keeps null', optional(nullable(String)), 'Leave the key out'],
  ['a default', withDefault(Number, () => 1), 'expected a finite number, got undefined'],
])('a key with undefined is refused under %s, which cannot build it', (_name, a, message) => {
  expect(refusal(patchOf({ a }), { a: undefined })).toMatch(new RegExp(`at a: .*${message}`));
});

test('computed values are written beside the keys that were sent', () => {
  const token = patchOf(
    { n: optional(Number) },
    { computed: { size: [Number, (parts) => Object.keys(parts).length] }, exact: true },
  );
  expect([roundTrip(token, {}), roundTrip(token, { n: null })]).toEqual([{ size: 0 }, { n: null, size: 1 }]);
});

describe("an entry that reads the patch's own input", () => {
  test.each([
    ['an object', objectOf({ note: optional(String) })],
    ['a patch', patchOf({ note: optional(String) })],
    ['a field', field('note', optional(String))],
  ])('stays absent, cleared or set if it is %s', (_name, inner) => {
    const token = patchOf({ id: Number, rest: field([], inner) });
    for (const input of [{ id: 1 }, { note: null }, { id: 1, note: 'a' }])
      expect(roundTrip(token, input)).toEqual(input);
  });

  test('is refused if no field can say that it was sent', () => {
    expect(refusal(patchOf({ rest: field([], lib.recordOf(Number)) }), { rest: {} })).toContain(
      'at rest: the patch has this key',
    );
  });

  test('is left out if it has only a write-only field', () => {
    const token = patchOf({ login: field([], objectOf({ pin: lib.writeOnly(String) })) });
    expect(roundTrip(token, { pin: '1' }, { pin: '1' })).toEqual({});
  });
});

test('two entries that read one field must both be present', () => {
  const token = patchOf({ text: field('n', String), n: Number });
  expect(roundTrip(token, { n: '1' })).toEqual({ n: '1' });
  expect(refusal(token, { text: '1' })).toContain('at n: the patch lacks this key');
});

describe('inherited', () => {
  const cur = inherited('cur', optional(String));

  test('in a patch stays absent, cleared or set', () => {
    const token = objectOf({ cur: optional(String), row: patchOf({ cur }) });
    for (const outer of [{}, { cur: 'EUR' }])
      for (const row of [{}, { cur: null }, { cur: 'USD' }])
        expect(roundTrip(token, { ...outer, row })).toEqual({ ...outer, row });
  });

  test('in a patch is refused if it was absent and an enclosing default is written', () => {
    const token = objectOf({ cur: withDefault(String, () => 'EUR'), row: patchOf({ cur }) });
    expect(refusalFor(token, { row: {} })).toContain('at row.cur: the patch lacks this key');
  });

  test.each([
    ['a patch', patchOf({ cur: optional(String), row: objectOf({ cur }) })],
    ['an inherited entry', objectOf({ cur, row: objectOf({ cur }) })],
  ])('does not look past the null of %s', (_name, inner) => {
    const input = { cur: 'EUR', inner: { cur: null, row: { cur: 'EUR' } } };
    expect(roundTrip(objectOf({ cur: String, inner }), input)).toEqual(input);
  });
});

test('a variant that would drop a cleared key is not chosen', () => {
  const token = oneOf((input) => ('note' in input ? 'edit' : 'none'), {
    none: objectOf({}),
    edit: patchOf({ note: optional(String) }),
  });
  expect(roundTrip(token, { note: null })).toEqual({ note: null });
});

test('a cleared key passes through a schema before or after the patch', () => {
  const patch = patchOf({ note: optional(String) });
  const schema = z.object({ note: z.string().nullish() });
  for (const input of [{}, { note: null }])
    expect([roundTrip(pipe(schema, patch), input), roundTrip(pipe(patch, schema), input)]).toEqual([
      input,
      input,
    ]);
});
