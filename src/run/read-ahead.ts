import { handled } from './host';
import type { Source } from './source';

/** How long closing waits for a read in progress. An async generator closes only after it, maybe never. */
const GRACE_MS = 100;

/** The items that have been read and not yet consumed. It reads while they are built, up to a limit. */
export class ReadAhead<Item> {
  readonly items: Item[] = [];
  #count = 0;
  #reading = false;
  #ended = false;
  #failure: { readonly thrown: unknown } | undefined;
  #closing: Promise<void> | undefined;
  #wake: (() => void) | undefined;

  constructor(
    private readonly limit: number,
    private readonly source: Source,
    private readonly start: (input: unknown, index: number) => Item,
  ) {}

  /** The oldest item, as soon as there is one: a slow source does not hold back what is already built. */
  async first(): Promise<Item | undefined> {
    if (!this.#reading) void this.#fill();
    while (!this.items.length && !this.#ended) await new Promise<void>((wake) => (this.#wake = wake));
    if (!this.items.length && this.#failure) throw this.#failure.thrown;
    return this.items[0];
  }

  /** Closes the source, once, unless it has ended by itself. */
  close(): Promise<void> {
    return (this.#closing ??= handled(this.#close()));
  }

  async #close(): Promise<void> {
    if (this.#ended) return;
    this.#ended = true;
    this.#wake?.();
    let timer: ReturnType<typeof setTimeout> | undefined;
    try {
      await Promise.race([
        this.source.close(),
        new Promise((giveUp) => {
          if (this.#reading) timer = setTimeout(giveUp, GRACE_MS);
        }),
      ]);
    } finally {
      clearTimeout(timer);
    }
  }

  async #fill(): Promise<void> {
    this.#reading = true;
    try {
      while (!this.#ended && this.items.length < this.limit) {
        const { done, value } = await this.source.next();
        if (done) this.#ended = true;
        else if (!this.#closing) this.items.push(this.start(value, this.#count++));
        this.#wake?.();
      }
    } catch (thrown) {
      this.#ended = true;
      if (!this.#closing) this.#failure = { thrown };
      this.#wake?.();
    }
    this.#reading = false;
  }
}
