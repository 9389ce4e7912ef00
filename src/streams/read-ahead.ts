import { Queue } from '../engine/async/queue';
import type { Read, Source } from './source';

/** How long closing waits for a read in progress. An async generator closes only after it, maybe never. */
export const GRACE_MS = 100;

/** The items that have been read and not yet consumed. It reads while they are built, up to a limit. */
export class ReadAhead<Item> {
  readonly items = new Queue<Item>();
  /** Whether the source will give no more. */
  ended = false;
  /** What the source threw, if it did. */
  failure: { readonly thrown: unknown } | undefined;
  #limit = 0;
  #count = 0;
  #reading = false;
  #closing: Promise<void> | undefined;

  /** @param changed Is called when an item comes or the source ends. */
  constructor(
    private readonly source: Source,
    private readonly start: (input: unknown, index: number) => Item,
    private readonly changed: () => void,
  ) {}

  /** Reads until the limit is reached: at once from a sync source, and in the background from another. */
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

  /** Closes the source, once, unless it has ended by itself. */
  close(): Promise<void> {
    return (this.#closing ??= this.#close());
  }

  #await(read: Read | Promise<Read>): void {
    this.#reading = true;
    Promise.resolve(read).then(this.#arrive, this.#fail);
  }

  readonly #arrive = (read: Read): void => {
    this.#reading = false;
    try {
      if (!this.ended) this.#take(read);
    } catch (thrown) {
      this.#fail(thrown);
    }
    this.fill();
    this.changed();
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
    this.changed();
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
