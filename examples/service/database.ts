import { provide } from 'factory-registry';
import { Database as Sqlite } from 'node-sqlite3-wasm';
import { setTimeout as sleep } from 'node:timers/promises';
import { inject } from 'tsyringe';
import { Settings } from './settings';

const TABLES = `
  PRAGMA foreign_keys = ON;
  CREATE TABLE IF NOT EXISTS prices (tenant TEXT, sku TEXT, cents INTEGER, PRIMARY KEY (tenant, sku));
  CREATE TABLE IF NOT EXISTS orders (id TEXT PRIMARY KEY, tenant TEXT, reference TEXT, door_code TEXT);
  CREATE INDEX IF NOT EXISTS orders_by_tenant ON orders (tenant);
  CREATE TABLE IF NOT EXISTS lines (
    order_id TEXT REFERENCES orders, position INTEGER, json TEXT, PRIMARY KEY (order_id, position)
  );
  INSERT OR IGNORE INTO prices VALUES
    ('north', 'tea', 450), ('north', 'mug', 1200),
    ('south', 'tea', 390), ('south', 'mug', 990),
    ('west', 'tea', 510), ('west', 'pot', 2900);
`;

/** The connection to SQLite, which all requests share. */
@provide()
export class Database {
  readonly sql: Sqlite;
  private lastTransaction: Promise<unknown> = Promise.resolve();

  constructor(@inject(Settings) settings: Settings) {
    this.sql = new Sqlite(settings.DATABASE);
  }

  /** If this method fails, as for a file that is no database, the registry calls `dispose`. */
  start(): void {
    this.sql.exec(TABLES);
  }

  hasTenant(tenant: string): boolean {
    return this.sql.get('SELECT 1 FROM prices WHERE tenant = ?', tenant) !== null;
  }

  /** Answers after a short wait, as a database server would. */
  async priceOf(tenant: string, sku: string): Promise<number | undefined> {
    await sleep(2);
    const row = this.sql.get('SELECT cents FROM prices WHERE tenant = ? AND sku = ?', [tenant, sku]);
    return row ? Number(row.cents) : undefined;
  }

  /**
   * Runs `work`, and commits before the promise resolves. If `work` or the commit fails, it rolls back and rejects.
   *
   * Do not commit in the `dispose` of a request's service. `dispose` is not told whether the request failed, and it
   * runs after the response, when the client can no longer learn that the commit failed.
   */
  transaction<T>(work: () => T | Promise<T>): Promise<T> {
    // A connection has one transaction at a time, so each transaction waits for the one before it.
    const result = this.lastTransaction.then(async () => {
      this.sql.exec('BEGIN');
      try {
        const value = await work();
        this.sql.exec('COMMIT');
        return value;
      } finally {
        if (this.sql.inTransaction) this.sql.exec('ROLLBACK');
      }
    });
    this.lastTransaction = result.catch(() => undefined);
    return result;
  }

  dispose(): void {
    this.sql.close();
  }
}
