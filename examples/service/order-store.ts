import { Registry } from 'factory-registry';
import { inject, injectable } from 'tsyringe';
import { Database } from './database';
import { Receipt, type Order } from './order';
import { TENANT } from './services';

/** The orders of the tenant of one request. Call its methods inside a transaction. */
@injectable()
export class OrderStore {
  constructor(
    @inject(Database) private readonly database: Database,
    @inject(TENANT) private readonly tenant: string,
    @inject(Registry) private readonly scope: Registry,
  ) {}

  /** Inserts or replaces an order, and returns the order as it is now stored. */
  save(order: Order | Receipt): Receipt {
    const { sql } = this.database;
    // `doorCode` is write-only, so `toPlain` and a spread leave it out. Read it by name.
    sql.run(
      `INSERT INTO orders VALUES (?, ?, ?, ?)
       ON CONFLICT DO UPDATE SET reference = excluded.reference, door_code = excluded.door_code`,
      [order.id, this.tenant, order.reference, order.doorCode ?? null],
    );
    sql.run('DELETE FROM lines WHERE order_id = ?', order.id);
    for (const [position, line] of order.lines.entries())
      sql.run('INSERT INTO lines VALUES (?, ?, ?)', [order.id, position, JSON.stringify(line)]);
    return this.get(order.id);
  }

  get(id: string): Receipt {
    const [order] = this.select('tenant = ? AND id = ?', [this.tenant, id]);
    if (!order) throw Object.assign(new Error('there is no such order'), { statusCode: 404 });
    return order;
  }

  all(): Receipt[] {
    return this.select('tenant = ?', [this.tenant]);
  }

  private select(condition: string, values: string[]): Receipt[] {
    const rows = this.database.sql.all(
      `SELECT id, tenant, reference, door_code AS doorCode,
         (SELECT json_group_array(json(json) ORDER BY position) FROM lines WHERE order_id = id) AS lines
       FROM orders WHERE ${condition} ORDER BY rowid`,
      values,
    );
    return rows.map((row) => {
      const lines: unknown = typeof row.lines === 'string' ? JSON.parse(row.lines) : undefined;
      return this.scope.build(Receipt, { ...row, lines });
    });
  }
}
