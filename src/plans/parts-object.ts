import { setKey, type Fields } from '../engine/input-access';

/**
 * Says which parts to leave out of the object of parts: those whose built value is `value`. For example,
 * `{ value: undefined }` leaves out undefined parts. If the whole setting is `undefined`, every part is kept.
 */
export type Omits = { readonly value: unknown } | undefined;

/**
 * Converts an array of built values to an object with a key for each name: `[1, 'Ada']` to `{ id: 1, name: 'Ada' }`.
 */
export class PartsObject {
  /**
   * An object with every name set to `undefined`. Filling in a copy of it is faster than adding the keys one by one.
   */
  private readonly blank: Fields;

  /** @param indexes For each name, the index of its value in the array that `from` receives. */
  constructor(
    readonly names: readonly string[],
    readonly omits: Omits,
    readonly indexes: readonly number[] = [...names.keys()],
  ) {
    this.blank = Object.fromEntries((omits ? [] : names).map((name) => [name, undefined]));
  }

  from(products: readonly unknown[]): Record<string, unknown> {
    const { names, indexes, omits } = this;
    // With `omits`, the keys vary and are added one by one. Start from `{}` then, because V8 is slow to add properties
    // to an object that a spread has created.
    const parts: Record<string, unknown> = omits ? {} : { ...this.blank };
    for (let nth = 0; nth < names.length; nth++) {
      const product = products[indexes[nth] ?? 0];
      // `blank` has each name as an own property, so a plain assignment is safe even for `__proto__`.
      if (omits === undefined) parts[names[nth] ?? ''] = product;
      else if (product !== omits.value) setKey(parts, names[nth] ?? '', product);
    }
    return parts;
  }
}
