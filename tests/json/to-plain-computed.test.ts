// How `toPlain` writes the values of the option `computed`.
import * as lib from 'factory-registry';
import { z } from 'zod';
import { refusal, refusalFor, registry, responseOf, roundTrip, written } from '../support/to-plain';

const { field, inherited, listOf, model, objectOf, oneOf, optional, pipe, service } = lib;
const snakeCase = (name) => name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
const twice = { twice: [Number, ({ n }) => 2 * n] };

test('a computed value is written by its token, under the name that names gives, and exact takes it back', () => {
  class Order extends model(
    { placedAt: Date },
    {
      computed: { dueAt: [Date, ({ placedAt }) => new Date(+placedAt + 1000)] },
      names: snakeCase,
      exact: true,
    },
  ) {}
  expect(roundTrip(Order, { placed_at: '2020-01-01' })).toEqual({
    placed_at: '2020-01-01T00:00:00.000Z',
    due_at: '2020-01-01T00:00:01.000Z',
  });
});

test('its token filters the value, and undefined is left out', () => {
  const token = objectOf(
    { vault: service('vault') },
    {
      computed: {
        shown: [objectOf({ key: Number }), ({ vault }) => vault],
        note: [optional(String), () => undefined],
      },
    },
  );
  expect(roundTrip(token, {})).toEqual({ shown: { key: 7 } });
});

test('an async computed value is written, and its function does not run again', async () => {
  const compute = jest.fn(async ({ n }) => 2 * n);
  class Item extends model({ n: Number }, { computed: { twice: [Number, compute] } }) {}
  expect(written(Item, await registry.buildAsync(Item, { n: 2 }))).toEqual({ n: 2, twice: 4 });
  expect(compute).toHaveBeenCalledTimes(1);
});

test('a value that its token cannot write is refused at its place', () => {
  expect(refusalFor(listOf(objectOf({}, { computed: { n: [Number, () => NaN] } })), [{}])).toContain(
    'at [0].n: expected a finite number',
  );
});

describe('a subclass', () => {
  class Line extends model({ n: Number, cents: field('price', Number) }, { computed: twice, exact: true }) {}

  test('that replaces an entry writes the computed value under its own name', () => {
    class Priced extends model(Line, {}, { computed: { cents: [Number, ({ twice }) => 10 * twice] } }) {}
    expect(roundTrip(Priced, { n: 1 })).toEqual({ n: 1, twice: 2, cents: 20 });
  });

  test('that replaces a computed value writes the entry at its field', () => {
    class Given extends model(Line, { twice: field('double', Number) }) {}
    expect(roundTrip(Given, { n: 1, price: 5, double: 9 })).toEqual({ n: 1, price: 5, double: 9 });
  });

  test('with no tag is not written as its parent if it adds an entry and computes another', () => {
    class Swapped extends model(Line, { note: String }, { computed: { cents: [Number, () => 0] } }) {}
    expect(refusal(oneOf('t', { line: Line }), registry.build(Swapped, { n: 1, note: 'a' }))).toContain(
      'would lose entries',
    );
  });
});

describe('in a variant', () => {
  test('of a family, the computed values of the parent and of the variant are written beside the tag', () => {
    @lib.discriminator('kind', { registry })
    class Shape extends model({ n: Number }, { computed: twice, exact: true }) {}
    @lib.variant('square', { registry })
    class Square extends model(Shape, {}, { computed: { area: [Number, ({ n }) => n * n] } }) {}
    const data = { kind: 'square', n: 3, twice: 6, area: 9 };
    expect([Shape, Square].map((token) => roundTrip(token, { kind: 'square', n: 3 }))).toEqual([data, data]);
  });

  test('a computed value can hold the tag of a plain object', () => {
    const tagged = (tag) => objectOf({}, { computed: { petKind: [String, () => tag] }, names: snakeCase });
    const token = oneOf('pet_kind', { cat: tagged('cat'), dog: tagged('dog') });
    expect(roundTrip(token, { pet_kind: 'dog' })).toEqual({ pet_kind: 'dog' });
  });

  test('a computed value that holds the tag of another variant is refused', () => {
    const token = oneOf('t', {
      a: objectOf({ n: Number }, { computed: { t: [String, () => 'b'] } }),
      b: objectOf({ t: String }),
    });
    expect(refusalFor(token, { t: 'a', n: 1 })).toContain('would lose a part of it');
  });
});

test('a nested entry does not inherit a computed value that the input lacked', () => {
  const token = objectOf(
    { row: objectOf({ cur: inherited('cur', optional(String)) }) },
    { computed: { cur: [String, () => 'EUR'] } },
  );
  expect(roundTrip(token, { row: {} })).toEqual({ row: { cur: null }, cur: 'EUR' });
});

describe('a field that is in use', () => {
  test('is refused if an entry writes other data there', () => {
    const token = objectOf(
      { raw: field('name', String) },
      { computed: { name: [String, ({ raw }) => raw.trim()] } },
    );
    expect(roundTrip(token, { name: 'Ada' })).toEqual({ name: 'Ada' });
    expect(refusalFor(token, { name: ' Ada' })).toContain('Rename the computed value');
  });

  test('is refused if a dictionary would read the computed value', () => {
    const token = objectOf(
      { all: field([], lib.recordOf(Number)) },
      { computed: { size: [Number, () => 1] } },
    );
    expect(refusalFor(token, { a: 1 })).toContain('at all: ');
  });

  test('is free if the entry that reads it is write-only', () => {
    const token = objectOf(
      { secret: lib.writeOnly(field('pin', String)) },
      { computed: { pin: [String, () => '****'] } },
    );
    expect(roundTrip(token, { pin: '1234' }, { pin: '1234' })).toEqual({ pin: '****' });
  });
});

test('an object that reads an array has no place for a computed value', () => {
  expect(refusalFor(objectOf({ n: field(0, Number) }, { computed: twice }), [1])).toContain(
    'at twice: the entries read an array',
  );
});

describe('in a pipe', () => {
  const Counted = objectOf({ n: optional(Number) }, { computed: { size: [Number, ({ n }) => n ?? 0] } });

  test.each([
    ['a field', field('size', Number)],
    ['a schema', z.object({ size: z.number() })],
  ])('%s that keeps only the computed value is refused', (_name, step) => {
    expect(refusalFor(pipe(Counted, step), { n: 5 })).toContain('drops the entry n');
  });

  test('a later step that keeps the entries is written', () => {
    const token = pipe(Counted, z.object({ n: z.number().optional(), size: z.number() }));
    expect([roundTrip(token, { n: 5 }), roundTrip(token, {})]).toEqual([{ n: 5, size: 5 }, { size: 0 }]);
  });

  test('an earlier step decides which fields are written', () => {
    const token = pipe(z.object({ n: z.number() }), Counted);
    expect([roundTrip(token, { n: 5 }), Object.keys(responseOf(token).properties)]).toEqual([
      { n: 5 },
      ['n'],
    ]);
  });
});

test('a subclass that replaces a computed value with an entry is written through its family', () => {
  const registry = new lib.Registry();
  @lib.discriminator('type', { registry })
  class Line extends lib.model({}) {}
  @lib.variant('product', { registry })
  class Product extends lib.model(Line, {}, { computed: { cents: [Number, () => 1] } }) {}
  class Stored extends lib.model(Product, { cents: Number }) {}
  const stored = registry.build(Stored, { cents: 7 });
  expect(lib.toPlain(Line, stored, { registry })).toEqual({ type: 'product', cents: 7 });
});
