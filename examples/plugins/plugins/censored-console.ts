// Overrides the built-in console sink by its priority, although this file is imported first.
import { factory, named, objectOf, type OutputOf } from 'factory-registry';
import type { Writable } from 'node:stream';
import { z } from 'zod';
import { OUTPUT } from '../services';
import { Sink, writeLines } from '../sink';

const Settings = objectOf(
  {
    hide: z.array(z.string().regex(/^\w+$/)).default([]),
  },
  { exact: true },
);

@factory(named(Sink, 'console'), { schema: Settings, inject: [OUTPUT], priority: 1 })
export class CensoredConsoleFactory {
  constructor(private readonly output: Writable) {}

  /** Builds a sink that hides the value in `name=value`, for each name in `hide`, in any letter case. */
  build({ hide }: OutputOf<typeof Settings>): Sink {
    const secret = new RegExp(`\\b(${hide.join('|')})=(?:"[^"]*"|[^ \\t\\r]+)`, 'gi');
    const censor = (line: string): string => (hide.length ? line.replace(secret, '$1=***') : line);
    return {
      name: 'console',
      write: (lines) => writeLines(this.output, lines.map(censor)),
      close: () => Promise.resolve(),
    };
  }
}
