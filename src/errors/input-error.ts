import { brandError } from '../core/copies';
import type { At, Path } from '../core/types';

/**
 * Throw this error from a factory, a constructor or a callback to report invalid input. It becomes an `INVALID_INPUT`
 * issue with exactly the same message, so write the message for whoever sent the input.
 */
export class InputError extends Error {
  static {
    brandError(this, 'InputError');
  }

  /** The path of the invalid value, relative to the input that is being built. */
  readonly path: Path;

  /**
   * Creates the error. `options.at` is the relative path of the invalid value: a field name, an index or a list of
   * them. `options.cause` is the underlying error.
   */
  constructor(message: string, options?: { readonly at?: At | undefined; readonly cause?: unknown }) {
    super(message, options);
    this.path = [options?.at ?? []].flat();
  }
}
