import type { Sink } from './sink';

/** The number of lines that each sink has written, by the sink's name, over all reloads. */
export class Counts extends Map<string, number> {}

export class CountingSink implements Sink {
  readonly name: string;

  constructor(
    private readonly inner: Sink,
    private readonly counts: Counts,
  ) {
    this.name = inner.name;
  }

  async write(lines: readonly string[]): Promise<void> {
    await this.inner.write(lines);
    this.counts.set(this.name, (this.counts.get(this.name) ?? 0) + lines.length);
  }

  close(): Promise<void> {
    return this.inner.close();
  }
}
