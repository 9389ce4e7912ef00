import type { BuildError } from '../errors/build-error';
import { quote } from '../errors/text';

/** How an async build runs. */
export interface AsyncOptions {
  /** Rejects the build with the signal's reason. Factories see it as `context.signal`. */
  readonly signal?: AbortSignal | undefined;
  /** How many items of one list or stream are built at a time. The default is 16. */
  readonly concurrency?: number | undefined;
}

/** How `buildEach` runs. */
export interface EachOptions<I = unknown> extends AsyncOptions {
  /**
   * Takes each bad item, in order, and the stream goes on. It is awaited, and ends the stream if it throws.
   * A fault of the wiring, such as `MISSING_FACTORY`, ends the stream and does not come here.
   */
  readonly onError?: ((error: BuildError, input: I) => unknown) | undefined;
}

export function concurrencyOf({ concurrency }: AsyncOptions): number {
  return limitOf('concurrency', concurrency ?? 16);
}

export function limitOf(name: string, value: number): number {
  if (value >= 1 && (Number.isInteger(value) || value === Infinity)) return value;
  throw new RangeError(`${name} must be a whole number from 1 up, or Infinity, but it is ${quote(value)}`);
}
