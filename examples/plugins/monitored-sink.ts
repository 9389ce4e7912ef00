import { messageOf } from '../common/files';
import { logFailure } from './log';
import type { Sink } from './sink';

/** The number of lines that each sink has written, by the sink's name, over all reloads. */
export class Counts extends Map<string, number> {}

/** Counts the lines of a sink. A sink that fails is reported once and then skipped, so the other sinks go on. */
export class MonitoredSink implements Sink {
  readonly name: string;
  private hasFailed = false;

  constructor(
    private readonly inner: Sink,
    private readonly counts: Counts,
  ) {
    this.name = inner.name;
  }

  async write(lines: readonly string[]): Promise<void> {
    if (this.hasFailed) return;
    try {
      await this.inner.write(lines);
      this.counts.set(this.name, (this.counts.get(this.name) ?? 0) + lines.length);
    } catch (error) {
      this.fail(error);
    }
  }

  close(): Promise<void> {
    return this.inner.close();
  }

  private fail(error: unknown): void {
    // Several sources may have been writing at that moment.
    if (!this.hasFailed)
      logFailure(`${this.name} failed, and gets no lines until a reload: ${messageOf(error)}`);
    this.hasFailed = true;
  }
}
