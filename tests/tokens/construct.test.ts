import {
  builtFrom,
  construct,
  discriminator,
  field,
  inherited,
  InputError,
  key,
  listOf,
  optional,
  pipe,
  Registry,
  registry,
  service,
} from 'factory-registry';
import { z } from 'zod';
import { invalidAt, outcomeOf, tuple } from '../support/builds';
import { buildError, fail, registrationError } from '../support/errors';

class Point {
  constructor(
    readonly x,
    readonly y,
  ) {}
}
const point = construct(Point, [field('x', Number), field('y', Number)]);

describe('construct', () => {
  test('passes the results in order to a class or a function', async () => {
    expect(await outcomeOf(point, { y: '2', x: 1 })).toStrictEqual(new Point(1, 2));
    expect(await outcomeOf(tuple(field(1, String), field(0, Number)), [1, 'b'])).toEqual(['b', 1]);
    expect(await outcomeOf(tuple(Number, String), '7')).toEqual([7, '7']);
  });

  test('reports every bad argument, and calls nothing', async () => {
    const target = jest.fn();
    const token = construct((...values) => target(values), [field('x', Number), field('y', Number)]);
    expect(await outcomeOf(token, { x: 'left' })).toEqual(invalidAt(['x'], ['y']));
    expect(target).not.toHaveBeenCalled();
  });

  test('a place that is no object is one issue, not one for each field', async () => {
    expect(await outcomeOf(point, 7)).toEqual(invalidAt([]));
    const wrapped = tuple(pipe(field('x', Number), String), optional(field('y', Number)));
    expect(await outcomeOf(wrapped, 7)).toEqual(invalidAt([]));
    const nested = tuple(field(['data', 'x'], Number), field(['data', 'y'], Number));
    expect(await outcomeOf(nested, { data: 7 })).toEqual(invalidAt(['data']));
  });

  test('an async function and async arguments need buildAsync', async () => {
    const token = construct(
      async (n) => n + 1,
      [
        field(
          'n',
          key('Late', async (n) => n * 2),
        ),
      ],
    );
    expect(await registry.buildAsync(token, { n: 2 })).toBe(5);
    expect(buildError(() => registry.build(token, { n: 2 })).code).toBe('ASYNC_FACTORY');
  });

  test('a registration for one of its fields outranks that field', () => {
    const x = field('x', Number);
    expect(new Registry().register(x, () => 9).build(tuple(x), null)).toEqual([9]);
  });

  test('an unnamed function is called by the token that it is registered for', () => {
    const scope = new Registry().register(
      Point,
      construct(() => fail(new Error('no')), []),
    );
    expect(buildError(() => scope.build(Point, 0)).issues[0].message).toBe('constructing Point failed: no');
  });

  test('an argument that is no token is named', () => {
    expect(registrationError(() => construct(Point, [Number, undefined])).message).toMatch(
      /Point with argument 2.*circular/,
    );
  });
});

describe('@builtFrom', () => {
  class Prices {
    of = (sku, currency) => sku.length * currency.length;
  }

  @discriminator('type')
  abstract class Line {}

  @builtFrom(
    [field('sku', String), field('quantity', Number), inherited('currency', String), service(Prices)],
    { tag: 'product' },
  )
  class ProductLine extends Line {
    readonly cents;
    constructor(sku, quantity, currency, prices) {
      super();
      if (quantity < 1) throw new InputError('must be at least 1', { at: 'quantity' });
      this.cents = quantity * prices.of(sku, currency);
    }
  }
  const lines = field('lines', listOf(Line));
  const order = (quantity) => ({ currency: 'EUR', lines: [{ type: 'product', sku: 'tea', quantity }] });

  test('a class builds itself, and joins a family by its tag', async () => {
    const [line] = await outcomeOf(lines, order(2), registry);
    expect([line instanceof ProductLine, line.cents]).toEqual([true, 18]);
    expect(await outcomeOf(lines, order(0), registry)).toEqual(invalidAt(['lines', 0, 'quantity']));
  });

  test('use takes the class, and validate and describe see its arguments', () => {
    const own = new Registry().use(Line, ProductLine).use(ProductLine);
    expect(own.build(lines, order(1))[0].cents).toBe(9);
    own.validate();
    const names = own.describe().tokens.map(({ name }) => name);
    expect(names).toEqual(expect.arrayContaining(['sku: String', 'the service Prices']));
  });

  test('as a plain call it takes a schema, a registry and replace, and a class that is a function', () => {
    const own = new Registry();
    function Old(n) {
      this.n = n;
    }
    builtFrom([Number], { registry: own })(Old);
    builtFrom([Number], {
      registry: own,
      replace: true,
      schema: z.string().transform(({ length }) => length),
    })(Old);
    expect([own.build(Old, 'four'), registry.has(Old)]).toStrictEqual([new Old(4), false]);
  });
});
