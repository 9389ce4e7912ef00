import { cached } from '../../core/cached';

/** The flags that change what a writer returns for a value. A mode is never modified, only replaced. */
export interface Mode {
  /** Set for a response, which is sent and never built again, and so may come from a value that no build returns. */
  readonly isResponse: boolean;
  /**
   * Set while writing any step of a pipe but the first. A pipe is written from its last step to its first, so this
   * step's result goes to the writer of the previous step, and need not be JSON yet.
   */
  readonly feedsEarlierStep: boolean;
  /**
   * Set while writing any step of a pipe but the last. The value then comes from the writer of the next step, and its
   * type may differ from what this step builds. In `pipe(String, z.coerce.number())`, `String` is asked to write `7`.
   */
  readonly followsLaterStep: boolean;
  /**
   * Set when a later step of the current pipe would not read the text `'false'` as `false`. For example,
   * `z.coerce.boolean()` reads it as `true`. An earlier `String` step must then refuse to write `false` as text.
   */
  readonly misreadsFalse: boolean;
  /** Whether the writers count `losses`. Counting takes time, so only `measure` turns it on. */
  readonly countsLosses: boolean;
  /**
   * Whether leaving out a key whose value is `undefined` counts as a loss. It is set when a variant being tried may
   * contain a patch (an object with the option `partial`), because there `{ name: undefined }` differs from `{}`.
   */
  readonly countsUndefinedKeys: boolean;
  /**
   * Set inside a schema from `schemaFor`. Like any schema, it need not be reversible, so the product of a factory or a
   * function is written as `JSON.stringify` would write it.
   */
  readonly copiesIrreversible: boolean;
  /** Set while the token inside a `fromText` is being written. */
  readonly isInsideText: boolean;
  /**
   * Set while writing a pipe step whose input may contain a write-only value, such as a password, or a service. Error
   * messages from user code are then left out, because they might quote that input.
   */
  readonly hasHiddenValues: boolean;
}

/** The mode in which `toPlain` starts. */
export const STORAGE_MODE: Mode = {
  isResponse: false,
  feedsEarlierStep: false,
  followsLaterStep: false,
  misreadsFalse: false,
  countsLosses: false,
  countsUndefinedKeys: false,
  copiesIrreversible: false,
  isInsideText: false,
  hasHiddenValues: false,
};

export const RESPONSE_MODE: Mode = { ...STORAGE_MODE, isResponse: true };

const keys = new WeakMap<Mode, number>();

/** Returns a positive number that is the same for two modes only if all their flags are. */
export function keyOfMode(mode: Mode): number {
  return cached(keys, mode, () =>
    Object.values(mode).reduce<number>((bits, flag) => 2 * bits + Number(flag), 1),
  );
}
