// Each kind of object inside each token that holds another, and each such token inside each kind of object.
import * as lib from 'factory-registry';
import * as v from 'valibot';
import { z } from 'zod';
import { registry, written } from '../support/to-plain';

const { codec, field, model, objectOf, oneOf, optional, pipe } = lib;
const pin = 'hunter2';
const same = (data) => data;

/** For each token that holds another: the token, and the function that nests the data of the inner token. */
const HOLDERS = {
  listOf: (token) => [lib.listOf(token), (data) => [data]],
  recordOf: (token) => [lib.recordOf(token), (data) => ({ key: data })],
  optional: (token) => [optional(token), same],
  nullable: (token) => [lib.nullable(token), same],
  withDefault: (token) => [lib.withDefault(token, () => undefined), same],
  attempt: (token) => [lib.attempt(token), same],
  lazy: (token) => [lib.lazy(() => token), same],
  fromText: (token) => [lib.fromText(token), same],
  codec: (token) => [codec(token, { decode: (held) => ({ held }), encode: ({ held }) => held }), same],
  'a pipe to zod': (token) => [pipe(token, z.any()), same],
  'a pipe to valibot': (token) => [pipe(token, v.any()), same],
  'a pipe from zod': (token) => [pipe(z.any(), token), same],
  field: (token) => [objectOf({ it: field(['a', 'b'], token) }), (data) => ({ a: { b: data } })],
  'field([])': (token) => [
    objectOf({ id: Number, it: field([], token) }, { exact: true }),
    (data) => ({ id: 1, ...data }),
  ],
  inherited: (token) => [
    objectOf({ it: token, row: objectOf({ it: lib.inherited('it', token) }) }),
    (data) => ({ it: data, row: {} }),
  ],
  withId: (token) => [
    lib.withId(field('id', Number), model({ id: Number, it: token })),
    (data) => ({ id: 1, it: data }),
  ],
  'a tagged oneOf': (token) => [
    oneOf('t', { a: model({ it: field([], token) }) }),
    (data) => ({ t: 'a', ...data }),
  ],
  'a tag function': (token) => [
    oneOf((input) => ('other' in input ? 'a' : 'b'), { a: objectOf({ other: Number }), b: token }),
    same,
  ],
  'a fallback': (token) => [oneOf('t', { a: model({}) }, { fallback: token }), same],
  'a key': (token) => {
    const key = lib.key('Key');
    registry.register(
      key,
      lib.lazy(() => token),
    );
    return [key, same];
  },
};

/** For each kind of object: the token, its input, its data, and the fields to add back to the data. */
const OBJECTS = {
  computed: (token, input) => [
    objectOf({ x: token }, { computed: { y: [token, ({ x }) => x] }, exact: true }),
    { x: input },
    { x: input, y: input },
  ],
  partial: (token, input) => [
    objectOf({ x: token, absent: token, cleared: optional(token) }, { partial: true }),
    { x: input, ...(token === String && { cleared: null }) },
  ],
  writeOnly: (token, input) => [
    objectOf({ x: token, pin: lib.writeOnly(String), hidden: lib.writeOnly(token) }),
    { x: input, pin, hidden: input },
    { x: input },
  ],
  service: (token, input) => [
    model({
      x: token,
      all: lib.service('vault', { all: true }),
      none: lib.service('none', { optional: true }),
    }),
    { x: input },
  ],
  fromParts: (token, input) => [
    lib.fromParts(model({ x: token, vault: lib.service('vault') })),
    { x: input },
  ],
};

function expectData(token, input, expected) {
  const value = registry.build(token, input);
  const data = written(token, value);
  expect(data).toEqual(expected);
  if (!JSON.stringify(input).includes(pin)) expect(registry.build(token, data)).toStrictEqual(value);
}

describe.each(Object.keys(OBJECTS))('an object with %s', (kind) => {
  test.each(Object.keys(HOLDERS))('is written inside %s', (holder) => {
    const [object, input, data = input] = OBJECTS[kind](String, 'a');
    const [token, nest] = HOLDERS[holder](object);
    expectData(token, nest(input), nest(data));
  });
});

// The input of `fromParts` is a product, which most of these tokens do not write as it is.
describe.each(Object.keys(OBJECTS).filter((kind) => kind !== 'fromParts'))('an object with %s', (kind) => {
  // Two items of one build cannot have the same id.
  test.each(Object.keys(HOLDERS).filter((holder) => holder !== 'withId' || kind !== 'writeOnly'))(
    'is written around %s',
    (holder) => {
      const [inner, nest] = HOLDERS[holder](objectOf({ day: Date }));
      const [token, input, data = input] = OBJECTS[kind](inner, nest({ day: '2020-01-01T00:00:00.000Z' }));
      expectData(token, input, data);
    },
  );
});
