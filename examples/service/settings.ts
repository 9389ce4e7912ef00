import { model, registry, withDefault } from 'factory-registry';
import { statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { z } from 'zod';

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

const Port = z.coerce.number('expected a port from 0 to 65535').int().min(0).max(65_535);

const DatabaseFile = z
  .string()
  .refine((file) => isFolder(dirname(file)), 'expected a file in a folder that exists')
  .refine((file) => !isFolder(file), 'expected a file, got a folder');

/** The environment variables. `start` checks them all before it creates any service. */
export class Settings extends model({
  PORT: withDefault(Port, 3000),
  DATABASE: withDefault(DatabaseFile, join(__dirname, 'orders.db')),
}) {}

registry.provide(Settings, { from: Settings });
