import {
  builder,
  builtFrom,
  discriminator,
  factory,
  field,
  listOf,
  registry,
  service,
  type BuildContext,
} from 'factory-registry';
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { PriceList, TENANT } from './services';

@discriminator('type')
export abstract class Line {
  abstract readonly type: string;

  constructor(readonly cents: number) {}
}

export class ProductLine extends Line {
  readonly type = 'product';

  constructor(
    readonly sku: string,
    readonly quantity: number,
    unitCents: number,
  ) {
    super(quantity * unitCents);
  }
}

const product = z.object({ sku: z.string().max(40), quantity: z.int().min(1).max(1_000) });

/** A constructor cannot wait for the price, so this line has a factory. */
@factory(ProductLine, { tag: 'product', schema: product, inject: [PriceList] })
export class ProductLineFactory {
  constructor(private readonly prices: PriceList) {}

  async build({ sku, quantity }: z.output<typeof product>, { signal }: BuildContext): Promise<ProductLine> {
    return new ProductLine(sku, quantity, await this.prices.centsFor(sku, signal));
  }
}

@builtFrom([field('cents', z.int().min(100).max(100_000))], { tag: 'gift-card' })
export class GiftCardLine extends Line {
  readonly type = 'gift-card';
}

export class Order {
  readonly id: string;
  readonly tenant: string;
  readonly reference: string;
  readonly lines: readonly Line[];
  readonly totalCents: number;

  constructor(parts: Omit<Order, 'totalCents'>) {
    this.id = parts.id;
    this.tenant = parts.tenant;
    this.reference = parts.reference;
    this.lines = parts.lines;
    this.totalCents = parts.lines.reduce((sum, { cents }) => sum + cents, 0);
  }
}

registry.register(
  Order,
  builder(Order)
    .compute('id', () => randomUUID())
    .part('tenant', service<string>(TENANT)) // from the scope, never from the body
    .field('reference', z.string().min(1).max(80))
    .field('lines', listOf(Line)),
);
