import * as lib from 'factory-registry';
import { invalidAt, outcomeOf } from '../support/builds';
import { buildError, fail, placesOf, registrationError, rejectionOf } from '../support/errors';

const { field, InputError, listOf, model, objectOf, optional, Registry, service } = lib;

const registry = new Registry();
registry.container.register('prices', {
  useValue: { of: async (sku) => sku.length * 100, now: (sku) => sku.length },
});
const item = { sku: String, quantity: Number, prices: service('prices') };
const soon = () => new Promise((resolve) => setImmediate(resolve));

describe.each([
  ['a model', (entries, options) => class extends model(entries, options) {}],
  ['an objectOf', objectOf],
])('a computed value of %s', (_name, make) => {
  const Line = make(item, {
    computed: { cents: [Number, async ({ sku, quantity, prices }) => quantity * (await prices.of(sku))] },
  });

  test('comes from the parts and an async service, and is an enumerable property', async () => {
    const line = await registry.buildAsync(Line, { sku: 'ab', quantity: 3 });
    expect(JSON.stringify(line)).toBe('{"sku":"ab","quantity":3,"cents":600}');
  });

  test('never comes from the input, and exact ignores its key under the name that names gives', async () => {
    const token = make(
      { n: Number },
      { exact: true, names: (name) => name.toUpperCase(), computed: { twice: [Number, ({ n }) => n * 2] } },
    );
    expect(await outcomeOf(token, { N: 1, TWICE: 'forged' })).toEqual({ n: 1, twice: 2 });
    expect(await outcomeOf(token, { N: 1, twice: 2 })).toEqual(invalidAt(['twice']));
  });

  test('is not run through its token, which needs no factory', async () => {
    class Money {}
    const token = make({}, { computed: { n: [Number, () => '7'], money: [Money, () => new Money()] } });
    expect(await outcomeOf(token, {})).toEqual({ n: '7', money: new Money() });
    expect(() => new Registry().register(lib.key('Root'), listOf(token)).validate()).not.toThrow();
  });

  test('that is async fails a sync build by name', () => {
    const error = buildError(() => registry.build(Line, { sku: 'a', quantity: 1 }));
    expect([error.code, error.issues[0].message]).toEqual([
      'ASYNC_FACTORY',
      expect.stringContaining('computing cents'),
    ]);
  });

  test('is not computed after a bad entry or a failed check', async () => {
    const compute = jest.fn();
    const token = make(
      { n: Number },
      { check: ({ n }) => void (n < 0 && fail(new InputError('no'))), computed: { x: [Number, compute] } },
    );
    expect(await outcomeOf(token, { n: 'a' })).toEqual(invalidAt(['n']));
    expect(await outcomeOf(token, { n: -1 })).toEqual(invalidAt([]));
    expect(compute).not.toHaveBeenCalled();
  });

  test('runs beside the others, and does not see their results', async () => {
    const log = [];
    const logged = (name) => [
      String,
      async (parts) => {
        log.push(`start ${name}`);
        await soon();
        log.push(`${name} sees ${Object.keys(parts).join()}`);
        return name;
      },
    ];
    const token = make(
      { n: Number },
      { computed: { first: [Number, () => 1], a: logged('a'), b: logged('b') } },
    );
    expect(await registry.buildAsync(token, { n: 0 })).toEqual({ n: 0, first: 1, a: 'a', b: 'b' });
    expect(log).toEqual(['start a', 'start b', 'a sees n', 'b sees n']);
  });

  test('blames the input for an InputError and the program for any other throw, and reports both', async () => {
    const token = make(
      {},
      {
        computed: {
          a: [Number, async () => fail(new InputError('unknown product', { at: 'sku' }))],
          b: [Number, () => fail(new Error('down'))],
        },
      },
    );
    const error = await rejectionOf(registry.buildAsync(listOf(token), [{}]));
    expect(placesOf(error)).toEqual([
      ['INVALID_INPUT', 0, 'sku'],
      ['FACTORY_FAILED', 0],
    ]);
    expect(error.issues[1].message).toBe('computing b failed: down');
  });

  test('gets the context of its object', async () => {
    const token = make(
      {},
      { computed: { at: [String, (_parts, context) => context.build(String, context.path.join())] } },
    );
    expect(await outcomeOf(field('rows', listOf(token)), { rows: [{}] })).toEqual([{ at: 'rows,0' }]);
  });

  test('may be named __proto__ or toString', async () => {
    const token = make({}, { computed: { ['__proto__']: [Number, () => 1], toString: [Number, () => 2] } });
    expect(Object.entries(registry.build(token, {}))).toEqual([
      ['__proto__', 1],
      ['toString', 2],
    ]);
  });

  test.each([
    [{ x: () => 1 }, 'write it as a token and a function, such as [Number, (parts) => …]'],
    [{ x: [() => 1, Number] }, 'expected a token'],
    [{ x: [field('y', Number), () => 1] }, 'Give the token of the value'],
    [{ sku: [String, () => 'a'] }, 'an entry has the same name'],
    [[], 'expected an object as computed'],
  ])('that is written wrongly is refused when the token is made: %#', (computed, message) => {
    expect(registrationError(() => make(item, { computed })).message).toContain(message);
  });
});

test('an objectOf leaves out a computed undefined, and a model has the property', () => {
  const options = { computed: { x: [optional(Number), () => undefined] } };
  expect(
    [objectOf({}, options), model({}, options)].map((token) => Object.keys(registry.build(token, {}))),
  ).toEqual([[], ['x']]);
});

describe('in a subclass', () => {
  class Line extends model(item, {
    computed: { net: [Number, ({ sku, quantity, prices }) => quantity * prices.now(sku)] },
  }) {
    readonly label = `${this.sku} for ${this.net}`;
  }
  const input = { sku: 'ab', quantity: 5, net: 7 };

  test('the constructor takes the value with the other parts', () => {
    expect([registry.build(Line, input).label, new Line(input).label]).toEqual(['ab for 10', 'ab for 7']);
  });

  test("a function reads the parent's results, even the result that it replaces", async () => {
    const computed = { tax: [Number, ({ net }) => net / 5], net: [Number, ({ net }) => net - 1] };
    expect(await outcomeOf(model(Line, {}, { computed }), input, registry)).toMatchObject({
      net: 9,
      tax: 2,
      label: 'ab for 9',
    });
  });

  test('an entry replaces a computed value, whose function then does not run', () => {
    expect(registry.build(model(Line, { net: Number }), input).label).toBe('ab for 7');
  });

  test('a computed value replaces an entry, which the input then need not have', () => {
    const Free = model(
      model({ id: Number, price: Number, db: service('prices') }),
      {},
      { computed: { price: [Number, () => 0], db: [String, () => 'shown'] } },
    );
    expect(JSON.stringify(registry.build(Free, { id: 1 }))).toBe('{"id":1,"price":0,"db":"shown"}');
  });

  test('a parent that reads a replaced entry fails with the cause, and computes no NaN', () => {
    const Single = model(Line, {}, { computed: { quantity: [Number, () => 1] } });
    const error = buildError(() => registry.build(Single, input));
    expect([error.code, error.message]).toEqual([
      'FACTORY_FAILED',
      expect.stringContaining('quantity is read before the subclass has computed it'),
    ]);
  });

  test('describe lists the value', () => {
    const [line] = new Registry().use(Line).describe().tokens;
    expect(line.uses.map(({ as }) => as)).toEqual(['sku', 'quantity', 'prices', 'net (computed)']);
  });
});

test.each([
  ['returned', () => new InputError('no')],
  ['resolved', async () => new InputError('no')],
])('an InputError that is %s refuses the input, and does not become the value', async (_name, compute) => {
  const token = objectOf({}, { computed: { a: [Number, compute] } });
  const error = await rejectionOf(new Registry().buildAsync(token, {}));
  expect([error.isInputError, error.issues[0].message]).toEqual([true, 'no']);
});

test('nothing is computed once a check has aborted the build', async () => {
  const controller = new AbortController();
  const compute = jest.fn();
  const token = objectOf({}, { check: () => controller.abort(), computed: { a: [Number, compute] } });
  await rejectionOf(new Registry().buildAsync(token, {}, { signal: controller.signal }));
  expect(compute).not.toHaveBeenCalled();
});

test('a computed value is enumerable even if its token would hide an entry', () => {
  const token = listOf(service('plugin'));
  const computed = { a: [token, () => [1]] };
  for (const type of [model({}, { computed }), model(model({ a: token }), {}, { computed })])
    expect(JSON.stringify(new Registry().build(type, {}))).toBe('{"a":[1]}');
});

test.each([
  ['sync', () => 1],
  ['async', async () => 1],
])('a check may change and freeze the parts before a %s computation', async (_name, compute) => {
  const token = objectOf(
    { n: Number },
    {
      check: (parts) => void Object.freeze(Object.assign(parts, { n: 7 })),
      computed: { a: [Number, compute] },
    },
  );
  expect(await new Registry().buildAsync(token, { n: 0 })).toEqual({ n: 7, a: 1 });
});
