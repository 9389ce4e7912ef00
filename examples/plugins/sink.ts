import { family, instancesOf } from 'factory-registry';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { messageOf } from '../common/files';
import type { Target } from './target';

export interface Sink extends Target {
  readonly name: string;
  close(): Promise<void>;
}

export const Sink = family<Sink>('Sink', { tag: 'ownKey', separator: '/' });
export const Sinks = instancesOf('sinks', Sink, { onDemand: true });

/** Latin-1 maps each byte to one character, so a line passes through unchanged even if it is not valid UTF-8. */
export const BYTES = 'latin1';

/** Resolves once the operating system has the lines. */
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
