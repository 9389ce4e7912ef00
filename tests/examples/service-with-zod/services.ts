import { setTimeout as sleep } from 'node:timers/promises';
import { inject, injectable, singleton } from 'tsyringe';
import type { Receipt } from './order';

/** The token of the tenant's name. Only the scope of a request has it. */
export const TENANT = Symbol('tenant');

/** One for all requests. It stands where a connection pool would, and answers after a short wait. */
@singleton()
export class Database {
  private readonly prices = new Map([
    ['north', new Map(Object.entries({ tea: 450, mug: 1200 }))],
    ['south', new Map(Object.entries({ tea: 390, mug: 990 }))],
    ['west', new Map(Object.entries({ tea: 510, pot: 2900 }))],
  ]);
  private readonly orders = new Map<string, Receipt>();

  hasTenant(tenant: string): boolean {
    return this.prices.has(tenant);
  }

  async priceOf(tenant: string, sku: string): Promise<number | undefined> {
    await sleep(2);
    return this.prices.get(tenant)?.get(sku);
  }

  save(order: Receipt): Receipt {
    this.orders.set(order.id, order);
    return order;
  }

  ordersOf(tenant: string): Receipt[] {
    return [...this.orders.values()].filter((order) => order.tenant === tenant);
  }
}

/** The prices of the tenant of one request. */
@injectable()
export class PriceList {
  constructor(
    @inject(Database) private readonly database: Database,
    @inject(TENANT) private readonly tenant: string,
  ) {}

  centsFor(sku: string): Promise<number | undefined> {
    return this.database.priceOf(this.tenant, sku);
  }
}
