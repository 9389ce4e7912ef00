import { factory, named, objectOf } from 'factory-registry';
import type { Writable } from 'node:stream';
import { OUTPUT } from '../services';
import { Sink, writeLines } from '../sink';

const Settings = objectOf({}, { exact: true });

@factory(named(Sink, 'console'), { schema: Settings, inject: [OUTPUT] })
export class ConsoleFactory {
  constructor(private readonly output: Writable) {}

  build(): Sink {
    return {
      name: 'console',
      write: (lines) => writeLines(this.output, lines),
      close: () => Promise.resolve(),
    };
  }
}
