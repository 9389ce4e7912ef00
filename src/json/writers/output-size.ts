// Stops `toPlain` from producing output that is far larger than the value in memory. JSON has no references, so a
// shared object is written in full at every position that refers to it. Values written again in this way are called
// repeats.
import { isObject } from '../../core/values';

const MAX_REPEATS = 2_000_000;
/** Repeats are not counted while the output has at most this many values for each distinct value. */
const FREE_GROWTH = 20;
/**
 * An object or array with at least this many values is always remembered, so that its repeats are noticed early.
 * Remembering it costs little compared with writing its values.
 */
const LARGE_COLLECTION = 256;
/** A long string that `inherited` repeats counts as one value for each run of this many characters. */
const CHARACTERS_PER_VALUE = 32;

export const TOO_LARGE =
  'the data would repeat over 2,000,000 values that the value holds only once, which is the limit. ' +
  'Give the enclosing object an entry for each field that inherited() reads, or refer to a shared object by refTo()';

/** Counts the values that one call of `toPlain` writes, and how many of them repeat a shared object. */
export class OutputSize {
  /**
   * Set while writing what a codec or a schema returned for an object that it has converted before. That result is a
   * new object each time, but must count as a repeat.
   */
  insideRepeat = false;
  /**
   * How many more values may be written before repeats start to count towards the limit. Until it is used up, small
   * objects are not added to `#seen`, which keeps ordinary calls fast.
   */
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
   * Records that `converter`, a codec or a schema, is converting `value`, and sets `insideRepeat` if it has done so
   * before. Each conversion returns a new object, so `add` alone could not tell that the value is shared.
   *
   * Returns the previous `insideRepeat`, which the caller must restore after writing the converted value.
   */
  startConversion(converter: object, value: unknown): boolean {
    const before = this.insideRepeat;
    if (!isObject(value) || (this.#allowance >= 0 && !this.#seen?.size)) return before;
    const converted = (this.#converted ??= new Map<object, Set<unknown>>());
    const values = converted.get(converter) ?? new Set();
    if (values.has(value)) this.insideRepeat = true;
    // Until the allowance is used up, remember only the first values, to save time. That is enough to notice one large
    // value that is converted again and again.
    else if (this.#allowance < 0 || values.size < LARGE_COLLECTION)
      converted.set(converter, values.add(value));
    return before;
  }

  /**
   * Counts the repeats in the serialized value of an `inherited` field, and returns whether the output is still within
   * the limit.
   *
   * That value is serialized once, and the result is then copied into every object that needs the field, so `add` never
   * sees the copies. The first copy of an object, an array or a long string is free. Each further copy counts as
   * repeats, with all the values inside it.
   */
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
      // Store a provisional size before visiting the children, so that a cycle ends here. Data can have a cycle when it
      // is passed between the steps of a pipe, where it is not JSON yet.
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
    // The amount by which the allowance was overdrawn has just been added to `#repeats`. Reset the allowance to -1, so
    // that it stays used up but the same amount is not added again.
    this.#allowance = Math.max(this.#allowance, -1);
    return this.#repeats <= MAX_REPEATS;
  }
}
