import { brandError } from '../core/copies';
import type { At, Path } from '../core/types';

/**
 * Thrown by a factory, a constructor or a callback to say that the input is at fault. It becomes an
 * `INVALID_INPUT` issue with this very message, so write the message for whoever sent the input.
 */
export class InputError extends Error {
  static {
    brandError(this, 'InputError');
  }

  /** The steps from the input that is being built to the faulty place. */
  readonly path: Path;

  /** `options.at` is one step of the path or several, and `options.cause` the error behind this one. */
  constructor(message: string, options?: { readonly at?: At | undefined; readonly cause?: unknown }) {
    super(message, options);
    this.path = [options?.at ?? []].flat();
  }
}
