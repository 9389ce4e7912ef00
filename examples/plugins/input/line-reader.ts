import type { Readable } from 'node:stream';
import { messageOf } from '../../common/files';
import { BYTES } from '../sink';
import type { Target } from '../target';
import { LineSplitter } from './line-splitter';

export interface Limits {
  readonly maxLineBytes: number;
  readonly graceMs: number;
}

/** More than the operating system buffers for one connection. A sender that exceeds it has not stopped writing. */
const MAX_BYTES_AFTER_STOP = 16 * 2 ** 20;

/**
 * Copies the lines of a stream to a target. It takes the next chunk only when the target has the previous one.
 *
 * A line is accepted once the reader has taken its line end, or the orderly end of the stream after it. Every accepted
 * line is written to the target. An unfinished line on a stream that fails or is cut off is reported, and not accepted.
 */
export class LineReader {
  /** Resolves once the stream is closed and the target has the last line. It never rejects. */
  readonly done: Promise<void>;
  private bytes = 0;
  private isWriting = false;

  constructor(
    private readonly stream: Readable,
    private readonly target: Target,
    public limits: Limits,
    private readonly report: (problem: string, hasDroppedLine: boolean) => void,
  ) {
    this.done = this.copy();
  }

  /** Gives the sender `graceMs` to end the stream, and then cuts the stream off. */
  async finish(): Promise<void> {
    const { graceMs } = this.limits;
    const lastByte = this.bytes + MAX_BYTES_AFTER_STOP;
    const timer = setInterval(() => {
      // While a slow sink holds the reader back, the sender may have finished long ago. So it gets another period.
      if (!this.isWriting || this.bytes > lastByte) this.cutOff(`it was still open after ${graceMs} ms`);
    }, graceMs);
    await this.done;
    clearInterval(timer);
  }

  cutOff(reason: string): void {
    this.stream.destroy(new Error(`cut off, because ${reason}`));
  }

  private async copy(): Promise<void> {
    const splitter = new LineSplitter(() => {
      this.report(
        `refused a line of over ${this.limits.maxLineBytes} bytes. To allow it, raise maxLineBytes`,
        true,
      );
    });
    const chunks: AsyncIterable<string> = this.stream.setEncoding(BYTES);
    try {
      for await (const chunk of chunks) {
        this.bytes += chunk.length;
        await this.write(splitter.split(chunk, this.limits.maxLineBytes));
      }
      if (splitter.unfinished) await this.write([splitter.unfinished]);
    } catch (error) {
      const dropped = splitter.unfinished?.length;
      this.report(
        messageOf(error) + (dropped ? `. Dropped an unfinished line of ${dropped} bytes` : ''),
        !!dropped,
      );
    }
  }

  private async write(lines: readonly string[]): Promise<void> {
    if (!lines.length) return;
    this.isWriting = true;
    await this.target.write(lines);
    this.isWriting = false;
  }
}
