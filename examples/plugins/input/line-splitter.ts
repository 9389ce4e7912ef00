/** Cuts chunks of text into lines. It keeps at most one unfinished line, and refuses a line that is too long. */
export class LineSplitter {
  /** The start of the next line. It is `undefined` while the rest of a refused line is skipped. */
  unfinished: string | undefined = '';

  constructor(private readonly onTooLong: () => void) {}

  /** Returns the lines that end in this chunk. */
  split(chunk: string, maxLength: number): string[] {
    const lines: string[] = [];
    for (const [index, piece] of chunk.split('\n').entries()) {
      if (index > 0) {
        if (this.unfinished !== undefined) lines.push(this.unfinished);
        this.unfinished = '';
      }
      if (this.unfinished === undefined) continue;
      this.unfinished += piece;
      if (this.unfinished.length > maxLength) {
        this.unfinished = undefined;
        this.onTooLong();
      }
    }
    return lines;
  }
}
