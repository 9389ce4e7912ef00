import { discriminator, listOf, model, optional, service, variant, writeOnly } from 'factory-registry';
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
  lines: listOf(Line),
  doorCode: writeOnly(optional(String)),
};

export class Order extends model(
  { ...fields, tenant: service<string>(TENANT) },
  { computed: { id: [String, () => randomUUID()] } },
) {}

const totalOf = (lines: Line[]): number => lines.reduce((sum, { cents }) => sum + cents, 0);

export class Receipt extends model(
  { ...fields, tenant: String, id: z.uuid() },
  { computed: { totalCents: [z.int(), ({ lines }) => totalOf(lines)] } },
) {}
