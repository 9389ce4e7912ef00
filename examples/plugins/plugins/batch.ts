import { factory, named, objectOf, type OutputOf } from 'factory-registry';
import { z } from 'zod';
import { Filter, To } from '../filter';
import type { Target } from '../target';

const Settings = objectOf(
  { size: z.int().positive().default(100), waitMs: z.int32().positive().default(1000), to: To },
  { exact: true },
);

/** A batch of this many bytes is full, whatever its `size`. */
const MAX_BYTES = 2 ** 20;

/** Collects lines, and passes them on once there are at least `size`, or the oldest has waited for `waitMs`. */
class Batch implements Target {
  private lines: string[] = [];
  private bytes = 0;
  private timer: NodeJS.Timeout | undefined;
  private flushing = Promise.resolve();

  constructor(private readonly settings: OutputOf<typeof Settings>) {}

  write(lines: readonly string[]): Promise<void> {
    for (const line of lines) {
      this.lines.push(line);
      this.bytes += line.length + 1;
    }
    if (this.lines.length >= this.settings.size || this.bytes >= MAX_BYTES) return this.flush();
    this.timer ??= setTimeout(() => void this.flush(), this.settings.waitMs);
    // Waiting for the previous batch keeps batches from piling up in front of a slow sink.
    return this.flushing;
  }

  flush(): Promise<void> {
    const { lines } = this;
    clearTimeout(this.timer);
    [this.lines, this.bytes, this.timer] = [[], 0, undefined];
    if (lines.length) this.flushing = this.flushing.then(() => this.settings.to.write(lines));
    return this.flushing;
  }
}

// The library disposes a filter after its sources and before its sinks, so the last batch is complete and is written.
@factory(named(Filter, 'batch'), { schema: Settings, dispose: (batch: Batch) => batch.flush() })
export class BatchFactory {
  build(settings: OutputOf<typeof Settings>): Batch {
    return new Batch(settings);
  }
}
