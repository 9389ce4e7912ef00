import { open } from 'node:fs/promises';
import { resolve } from 'node:path';
import type { Writable } from 'node:stream';

/** The token of the stream that a console sink writes to. */
export const OUTPUT = 'output';
/** The token of the time, in milliseconds, that a silent peer is given by default. */
export const TIMEOUT_MS = 'timeoutMs';

export class Files {
  constructor(private readonly folder: string) {}

  async append(path: string): Promise<Writable> {
    return (await open(resolve(this.folder, path), 'a')).createWriteStream();
  }
}
