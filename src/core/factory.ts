import type { At, InputOf, OutputOf, Path, Token, UnknownIfChecked } from './types';

// `AbortSignal` is declared by the DOM's types and by Node's types. This empty declaration lets the package's `.d.ts`
// files compile in a project that has neither.
declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merges with the real one
  interface AbortSignal {}
}

/** Builds a `T` from an input `I`. The constructor receives the services, and `build` receives each input. */
export interface Factory<T, I = unknown> {
  /** Returns the product. A promise is allowed only under `buildAsync`. Throw an `InputError` to reject the input. */
  build(input: I, context: BuildContext): T | Promise<T>;
}

/** Lets a factory build its parts in the same scope as the build that called the factory. */
export interface BuildContext {
  /**
   * Builds `token` from `input`, and returns the product or throws a `BuildError`. `at` says where `input` is within
   * the current input, such as `'address'`. Issues are reported under that path.
   */
  build<K extends Token, I = never>(
    this: BuildContext,
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
    at?: At,
  ): OutputOf<K>;
  /** Builds a part like `build`, but allows async factories and returns a promise. */
  buildAsync<K extends Token, I = never>(
    this: BuildContext,
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
    at?: At,
  ): Promise<OutputOf<K>>;
  /** The path from the root input to the current input. Inside a `recordOf`, `path.at(-1)` is the current key. */
  readonly path: Path;
  /** The signal given to `buildAsync` or `buildEach`, if any. */
  readonly signal: AbortSignal | undefined;
}

/** A factory written as a function. It takes the same arguments as `Factory.build`. */
export type FactoryFunction<T, I> = (input: I, context: BuildContext) => T | PromiseLike<T>;
