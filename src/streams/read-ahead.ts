import { Queue } from '../engine/async/queue';
import type { Read, Source } from './source';

/**
 * How many milliseconds to wait for the source to close while a read is pending. An async generator handles `return()`
 * only after its pending `next()` has finished. That may never happen, so the wait needs a limit.
 */
export const GRACE_MS = 100;

/** A bounded buffer of items that have been read but not consumed. Keeps reading while earlier items are built. */
export class ReadAhead<Item> {
  readonly items = new Queue<Item>();
  /** Whether the source has finished, failed or been closed. */
  ended = false;
  /** The value that the source threw, if any. */
  failure: { readonly thrown: unknown } | undefined;
  #limit = 0;
  #count = 0;
  #reading = false;
  #closing: Promise<void> | undefined;

  /** @param onChange Called after an async read completes, and when the source fails. */
  constructor(
    private readonly source: Source,
    private readonly start: (input: unknown, index: number) => Item,
    private readonly onChange: () => void,
  ) {}

  /** Reads until the buffer is full: immediately from a sync source, and in the background from an async source. */
  fill(limit = this.#limit): void {
    this.#limit = limit;
    try {
      while (!this.#reading && !this.ended && this.items.size < limit) {
        const read = this.source.next();
        if (this.source.async) this.#await(read);
        else this.#take(read as Read);
      }
    } catch (thrown) {
      this.#fail(thrown);
    }
  }

  /** Closes the source, unless it has already ended. Repeated calls return the same promise. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  #await(read: Read | Promise<Read>): void {
    this.#reading = true;
    Promise.resolve(read).then(this.#onRead, this.#fail);
  }

  readonly #onRead = (read: Read): void => {
    this.#reading = false;
    try {
      if (!this.ended) this.#take(read);
    } catch (thrown) {
      this.#fail(thrown);
    }
    this.fill();
    this.onChange();
  };

  #take(read: Read): void {
    if (typeof read !== 'object')
      throw new TypeError("The source's iterator gave a result that is no object");
    if (read.done) this.#end();
    else this.items.push(this.start(read.value, this.#count++));
  }

  #end(): void {
    this.ended = true;
    this.source.release?.();
  }

  readonly #fail = (thrown: unknown): void => {
    if (this.ended) return;
    this.failure = { thrown };
    this.#end();
    this.onChange();
  };

  async #close(): Promise<void> {
    if (this.ended) return;
    this.ended = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      await Promise.race([
        this.source.close(this.#count > 0 && !this.#reading),
        new Promise((giveUp) => {
          if (this.#reading) timer = setTimeout(giveUp, GRACE_MS);
        }),
      ]);
    } finally {
      clearTimeout(timer);
    }
  }
}
