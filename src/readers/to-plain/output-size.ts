// The limit on output that is far larger than the value in memory. JSON has no references, so an object that many
// places share is written once for each place.
import { isObject } from '../../core/values';

const MAX_REPEATS = 2_000_000;
/** Repeats are not counted while the output has at most this many values for each distinct value. */
const FREE_GROWTH = 20;
/** A collection with this many values is tracked from the start. Tracking costs little compared with writing them. */
const LARGE_COLLECTION = 256;
/** An inherited text counts as one more value for each run of this many characters. */
const CHARACTERS_PER_VALUE = 32;

export const TOO_LARGE =
  'the data would repeat over 2,000,000 values that the value holds only once, which is the limit. ' +
  'Give the enclosing object an entry for each field that inherited() reads, or refer to a shared object by refTo()';

/** Counts the values that one call of `toPlain` writes, and how many of them repeat a shared object. */
export class OutputSize {
  /** Set while the copy that an `encode` or a schema made of a repeated object is being written. */
  insideRepeat = false;
  /** How many more values may be written before repeats count. While it is positive, small objects are not tracked. */
  #allowance = MAX_REPEATS;
  #repeats = 0;
  #seen: Set<unknown> | undefined;
  #converted: Map<object, Set<unknown>> | undefined;
  #dataSizes: Map<unknown, number> | undefined;

  /** Counts the `count` values of an object or array. Returns whether the output is still within the limit. */
  add(holder: unknown, count: number): boolean {
    this.#allowance -= count;
    if ((this.#allowance >= 0 && count < LARGE_COLLECTION) || !isObject(holder)) return true;
    const seen = (this.#seen ??= new Set());
    if (this.insideRepeat || seen.has(holder)) return this.#repeat(count);
    seen.add(holder);
    this.#allowance += count * FREE_GROWTH;
    return true;
  }

  /**
   * Notes that `converter` is about to copy `value`, since the copy of a shared object would look distinct.
   * Returns the previous `insideRepeat`, which the caller restores after writing the copy.
   */
  startConversion(converter: object, value: unknown): boolean {
    const before = this.insideRepeat;
    if (!isObject(value) || (this.#allowance >= 0 && !this.#seen?.size)) return before;
    const converted = (this.#converted ??= new Map<object, Set<unknown>>());
    const values = converted.get(converter) ?? new Set();
    if (values.has(value)) this.insideRepeat = true;
    // While some allowance is left, tracking a few values is enough to notice a large shared value early.
    else if (this.#allowance < 0 || values.size < LARGE_COLLECTION)
      converted.set(converter, values.add(value));
    return before;
  }

  /** Counts finished data that may be in the output already. Returns whether the output is still within the limit. */
  addData(data: unknown): boolean {
    const sizes = (this.#dataSizes ??= new Map<unknown, number>());
    let distinct = 0;
    const sizeOf = (node: unknown): number => {
      const isLongText = typeof node === 'string' && node.length >= CHARACTERS_PER_VALUE;
      if (!isLongText && !isObject(node)) return 0;
      let size = sizes.get(node);
      if (size !== undefined) return size;
      const children: unknown[] = isLongText ? [] : Object.values(node);
      size = isLongText ? Math.floor(node.length / CHARACTERS_PER_VALUE) : children.length;
      distinct += size;
      // Inside a pipe the data need not be JSON yet, and so may have a cycle.
      sizes.set(node, size);
      for (const child of children) size += sizeOf(child);
      sizes.set(node, size);
      return size;
    };
    const repeats = sizeOf(data) - distinct;
    this.#allowance -= repeats;
    return this.#repeat(repeats);
  }

  #repeat(count: number): boolean {
    this.#repeats += Math.min(count, Math.max(0, -this.#allowance));
    // The excess is now counted in `#repeats`. Resetting the allowance keeps it from being counted a second time.
    this.#allowance = Math.max(this.#allowance, -1);
    return this.#repeats <= MAX_REPEATS;
  }
}
