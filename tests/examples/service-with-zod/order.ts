import { z } from 'zod';
import type { PriceList } from './services';

const GiftCardLine = z.object({ type: z.literal('gift-card'), cents: z.int().min(100).max(100_000) });
const ProductLine = z
  .object({ type: z.literal('product'), sku: z.string().max(40), quantity: z.int().min(1).max(1_000) })
  .meta({ id: 'ProductLine' });
const Line = z.discriminatedUnion('type', [GiftCardLine, ProductLine]);

/** What a client may send. The code of the customer's door is stored, and never sent back. */
export const Order = z.object({
  reference: z.string().min(1).max(80),
  lines: z.array(Line),
  doorCode: z.string().nullish().meta({ writeOnly: true }),
});

/** A product's `cents` come from the tenant's price list, and never from the body. */
export function pricedOrder(prices: PriceList) {
  const PricedLine = Line.transform(async (line, context) => {
    if (line.type === 'gift-card') return line;
    const cents = await prices.centsFor(line.sku);
    if (cents !== undefined) return { ...line, cents: line.quantity * cents };
    context.addIssue(`there is no product ${JSON.stringify(line.sku)}`);
    return z.NEVER;
  });
  return Order.extend({ lines: z.array(PricedLine) });
}

export const Receipt = Order.omit({ doorCode: true }).extend({
  lines: z.array(z.discriminatedUnion('type', [GiftCardLine, ProductLine.extend({ cents: z.number() })])),
  tenant: z.string(),
  id: z.uuid(),
  totalCents: z.int(),
});
export type Receipt = z.infer<typeof Receipt> & Pick<z.infer<typeof Order>, 'doorCode'>;

export function withTotal(order: Omit<Receipt, 'totalCents'>): Receipt {
  return { ...order, totalCents: order.lines.reduce((sum, { cents }) => sum + cents, 0) };
}
