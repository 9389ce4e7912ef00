// A user's program with models. They are exported, so that a compiler has to name their types in a declaration file.
import {
  build,
  codec,
  discriminator,
  field,
  fromText,
  lazy,
  listOf,
  model,
  objectOf,
  optional,
  registry,
  service,
  toPlain,
  variant,
  type Class,
} from 'factory-registry';

export class Prices {
  tea = 450;
}

@discriminator('type')
export abstract class Line extends model({ quantity: Number }, { exact: true }) {
  static readonly currency = 'EUR';
  abstract readonly cents: number;
}

@variant('tea')
export class Tea extends model(Line, { prices: service(Prices) }) {
  readonly cents = this.quantity * this.prices.tea;
}

export class Basket extends model({
  lines: listOf(Line),
  note: field('remark', optional(String), { aliases: ['note'] }),
  inner: optional(lazy((): Class<Basket> => Basket)),
}) {}

export const Words = codec(String, { decode: (text) => text.split(' '), encode: (words) => words.join(' ') });
export const Search = fromText(objectOf({ words: Words, page: optional(Number) }));
export const basketSchema = registry.schemaFor(Basket);

export function models(): string {
  const basket = build(Basket, {
    lines: [],
    inner: { lines: [{ type: 'tea', quantity: '2' }], note: 'hot' },
  });
  const { words } = build(Search, { words: 'a b', page: '' });
  return [
    basket.inner?.lines[0]?.cents,
    Tea.currency,
    words.length,
    JSON.stringify(toPlain(Basket, basket)),
  ].join(' ');
}
