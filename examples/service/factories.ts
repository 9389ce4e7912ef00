import { builder, factory, key, listOf, registry, type BuildContext } from 'factory-registry';
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { GiftCardLine, Line, Order, ProductLine } from './order';
import { PriceList, TENANT } from './services';

const product = z.object({ sku: z.string().max(40), quantity: z.int().min(1).max(1_000) });

@factory(ProductLine, { tag: 'product', schema: product, inject: [PriceList] })
export class ProductLineFactory {
  constructor(private readonly prices: PriceList) {}

  async build({ sku, quantity }: z.output<typeof product>, { signal }: BuildContext): Promise<ProductLine> {
    return new ProductLine(sku, quantity, await this.prices.centsFor(sku, signal));
  }
}

@factory(GiftCardLine, { tag: 'gift-card', schema: z.object({ cents: z.int().min(100).max(100_000) }) })
export class GiftCardLineFactory {
  build({ cents }: { cents: number }): GiftCardLine {
    return new GiftCardLine(cents);
  }
}

/** An order's tenant comes from the scope, never from the body. */
const CurrentTenant = key<string>('CurrentTenant');

@factory(CurrentTenant, { inject: [TENANT] })
export class CurrentTenantFactory {
  constructor(private readonly tenant: string) {}

  build(): string {
    return this.tenant;
  }
}

registry.register(
  Order,
  builder(Order)
    .compute('id', () => randomUUID())
    .part('tenant', CurrentTenant)
    .field('reference', z.string().min(1).max(80))
    .field('lines', listOf(Line)),
);
