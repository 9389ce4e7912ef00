import { setKey, type Fields } from '../engine/input-access';

/** If set, a part whose product is `value` is left out of the object of parts. */
export type Omits = { readonly value: unknown } | undefined;

/** Makes the object of parts from the array of an aggregate's products. */
export class PartsObject {
  /** The object with no values yet. Filling a copy is faster than adding each name. */
  private readonly blank: Fields;

  /** @param indexes The position of each name's product. */
  constructor(
    readonly names: readonly string[],
    readonly omits: Omits,
    readonly indexes: readonly number[] = [...names.keys()],
  ) {
    this.blank = Object.fromEntries((omits ? [] : names).map((name) => [name, undefined]));
  }

  from(products: readonly unknown[]): Record<string, unknown> {
    const { names, indexes, omits } = this;
    // V8 is slow to add a property to a copy that a spread has made.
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
