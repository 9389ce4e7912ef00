import type { At, InputOf, OutputOf, Path, Token, UnknownIfChecked } from './types';

// Lets the declarations compile in a project that has neither the DOM's types nor Node's.
declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- merges with the real one
  interface AbortSignal {}
}

/** Builds a `T` from an `I`. Services belong in the constructor, and the input of each call in `build`. */
export interface Factory<T, I = unknown> {
  /** Returns the product, or a promise of it for `buildAsync`. Throws to refuse the input. */
  build(input: I, context: BuildContext): T | Promise<T>;
}

/** A factory's way to build its parts in the scope of the caller. */
export interface BuildContext {
  /** Builds a part. `at` extends the path of its issues. Throws a `BuildError`. */
  build<K extends Token, I = never>(
    this: BuildContext,
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
    at?: At,
  ): OutputOf<K>;
  /** Builds a part whose factories may be async. */
  buildAsync<K extends Token, I = never>(
    this: BuildContext,
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
    at?: At,
  ): Promise<OutputOf<K>>;
  /** The full path of the input that is being built. A dictionary's key is `path.at(-1)`. */
  readonly path: Path;
  /** The signal given to `buildAsync` or `buildEach`, if any. */
  readonly signal: AbortSignal | undefined;
}

export type FactoryFunction<T, I> = (input: I, context: BuildContext) => T | PromiseLike<T>;
