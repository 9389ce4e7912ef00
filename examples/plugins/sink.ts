import { family } from 'factory-registry';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { messageOf } from '../common/files';

export interface Sink {
  readonly name: string;
  /** Resolves once the operating system has the lines, so a slow sink slows the input. */
  write(lines: readonly string[]): Promise<void>;
  close(): Promise<void>;
}

export const Sink = family<Sink>('Sink', 'type');

/** Latin-1 maps each byte to one character, so a line passes through unchanged even if it is not valid UTF-8. */
export const BYTES = 'latin1';

export function writeLines(stream: Writable, lines: readonly string[]): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(`${lines.join('\n')}\n`, BYTES, (error) => {
      if (error) reject(stream.errored ?? error);
      else resolve();
    });
  });
}

/** Returns a sink that owns the stream. */
export function streamSink(name: string, stream: Writable): Sink {
  // An error with no listener would end the process. The next write reports the error instead.
  stream.on('error', () => undefined);
  return {
    name,
    write: (lines) => writeLines(stream, lines),
    async close() {
      if (stream.destroyed) return;
      await finished(stream.end()).catch((cause: unknown) => {
        throw new Error(`${name}: ${messageOf(cause)}`, { cause });
      });
    },
  };
}
