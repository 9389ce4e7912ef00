import { InputError } from 'factory-registry';
import { inject, injectable, singleton } from 'tsyringe';
import { Database } from './database';

/** The token of the tenant's name. Only the scope of a request has it. */
export const TENANT = Symbol('tenant');

/** Records the faults of the server, which no response describes. */
@singleton()
export class Log {
  error(error: unknown): void {
    console.error(error);
  }
}

/** The prices of the tenant of one request. */
@injectable()
export class PriceList {
  constructor(
    @inject(Database) private readonly database: Database,
    @inject(TENANT) private readonly tenant: string,
  ) {}

  async centsFor(sku: string, quantity: number): Promise<number> {
    const cents = await this.database.priceOf(this.tenant, sku);
    if (cents === undefined) throw new InputError(`there is no product ${JSON.stringify(sku)}`);
    return quantity * cents;
  }
}
