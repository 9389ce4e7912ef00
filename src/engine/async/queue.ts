/** A FIFO queue with amortized constant-time operations. `Array.prototype.shift` is linear on a long array. */
export class Queue<T> {
  #incoming: T[] = [];
  /** Reversed, so that the oldest item is the last. */
  #outgoing: T[] = [];

  get size(): number {
    return this.#incoming.length + this.#outgoing.length;
  }

  push(item: T): void {
    this.#incoming.push(item);
  }

  peek(): T | undefined {
    return this.#outgoing.length ? this.#outgoing[this.#outgoing.length - 1] : this.#incoming[0];
  }

  shift(): T | undefined {
    if (!this.#outgoing.length) [this.#incoming, this.#outgoing] = [this.#outgoing, this.#incoming.reverse()];
    return this.#outgoing.pop();
  }
}
