import 'reflect-metadata';
import { build, model, toPlain } from '../../src';

describe('toPlain of computed values', () => {
  it('writes a computed value with its token', () => {
    class Order extends model(
      { placed: Date },
      { computed: { due: [Date, ({ placed }) => new Date(placed.getTime() + 1000)] }, exact: true },
    ) {}
    const order = build(Order, { placed: '2020-01-01T00:00:00.000Z' });
    const data = toPlain(Order, order);
    expect(data).toStrictEqual({ placed: '2020-01-01T00:00:00.000Z', due: '2020-01-01T00:00:01.000Z' });
    expect(build(Order, data)).toStrictEqual(order);
  });
});
