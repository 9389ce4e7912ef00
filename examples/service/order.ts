import {
  construct,
  discriminator,
  field,
  listOf,
  model,
  objectOf,
  optional,
  pipe,
  service,
  variant,
} from 'factory-registry';
import { z } from 'zod';
import { PriceList, TENANT } from './services';

@discriminator('type')
export abstract class Line extends model({ type: String, cents: Number }) {}

@variant('gift-card')
export class GiftCardLine extends model(Line, { cents: z.int().min(100).max(100_000) }) {}

const item = { sku: z.string().max(40), quantity: z.int().min(1).max(1_000) };
const price = construct(
  async ({ sku, quantity }, prices) => quantity * (await prices.centsFor(sku)),
  [objectOf(item), service(PriceList)],
);

/** Its `cents` come from the tenant's price list, and never from the body. */
@variant('product')
export class ProductLine extends model(Line, { ...item, cents: field([], pipe(price, Number)) }) {}

export class Order extends model({
  reference: z.string().min(1).max(80),
  lines: listOf(Line),
  tenant: service<string>(TENANT),
}) {}

export class Receipt extends model(Order, { id: z.uuid(), tenant: String, totalCents: z.int() }) {}

export const Search = objectOf({ reference: optional(listOf(String)), tenant: service<string>(TENANT) });
