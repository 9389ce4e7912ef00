import {
  discriminator,
  listOf,
  model,
  oneOf,
  optional,
  pipe,
  service,
  variant,
  writeOnly,
} from 'factory-registry';
import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { PriceList, TENANT } from './services';

@discriminator('type')
export abstract class Line extends model({ type: String, cents: Number }) {}

@variant('gift-card')
export class GiftCardLine extends model(Line, { cents: z.int().min(100).max(100_000) }) {}

/** Its `cents` come from the tenant's price list, and never from the body. */
@variant('product')
export class ProductLine extends model(
  Line,
  { sku: z.string().max(40), quantity: z.int().min(1).max(1_000), prices: service(PriceList) },
  { computed: { cents: [Number, ({ sku, quantity, prices }) => prices.centsFor(sku, quantity)] } },
) {}

/** What a client may send. The code of the customer's door is stored, and never sent back. */
export const fields = {
  reference: z.string().min(1).max(80),
  // The first step refuses a long list before any line is built, and so before any price is looked up.
  lines: pipe(z.array(z.unknown()).max(100), listOf(Line)),
  doorCode: writeOnly(optional(String)),
};

export class Order extends model(
  { ...fields, tenant: service<string>(TENANT) },
  { computed: { id: [String, () => randomUUID()] } },
) {}

/**
 * Building a stored line as a `ProductLine` would compute `cents` again, at today's price. This subclass replaces the
 * computed value with an entry, which reads the stored price.
 */
class StoredProductLine extends model(ProductLine, { cents: Number }) {}

const StoredLine = oneOf('type', { product: StoredProductLine, 'gift-card': GiftCardLine });

const totalOf = (lines: { cents: number }[]): number => lines.reduce((sum, { cents }) => sum + cents, 0);

/** An order as it is read from the database, and sent to the client. */
export class Receipt extends model(
  { ...fields, lines: listOf(StoredLine), tenant: String, id: z.uuid() },
  { computed: { totalCents: [z.int(), ({ lines }) => totalOf(lines)] } },
) {}
