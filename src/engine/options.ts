import type { BuildError } from '../errors/build-error';
import { quote } from '../errors/text';

/** The options of an async build. */
export interface AsyncOptions {
  /** Aborts the build, which then rejects with the signal's reason. Factories get it as `context.signal`. */
  readonly signal?: AbortSignal | undefined;
  /** How many items of one list or stream are built at a time. The default is 16. */
  readonly concurrency?: number | undefined;
}

/** The options of `buildEach`. */
export interface EachOptions<I = unknown> extends AsyncOptions {
  /**
   * Called for each invalid item, in order, after which the stream continues. Its result is awaited, and the stream
   * ends if it throws. A configuration error, such as `MISSING_FACTORY`, ends the stream without calling `onError`.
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
