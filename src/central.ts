import type { InputOf, OutputOf, Token, UnknownIfChecked } from './core/types';
import type { AsyncOptions, EachOptions } from './engine/options';
import { centralRegistry, type BuildResult } from './registry/base-registry';
import { Registry } from './registry';

/** The central registry, which uses tsyringe's global container. Decorators register here by default. */
export const registry: Registry = /* @__PURE__ */ (() => Registry.central)();

/** Builds a token from an input with the central registry. Throws a `BuildError` that lists every issue. */
export function build<K extends Token, I = never>(
  token: K,
  input: InputOf<K> | UnknownIfChecked<K, I>,
): OutputOf<K> {
  return centralRegistry().build<K, I>(token, input);
}

/** Builds a token like `build`, but returns `{ ok: true, value }` or `{ ok: false, error }` instead of throwing. */
export function tryBuild<K extends Token, I = never>(
  token: K,
  input: InputOf<K> | UnknownIfChecked<K, I>,
): BuildResult<OutputOf<K>> {
  return centralRegistry().tryBuild<K, I>(token, input);
}

/** Builds a token like `build`, but awaits async factories and schemas at any depth. Parts run concurrently. */
export function buildAsync<K extends Token, I = never>(
  token: K,
  input: InputOf<K> | UnknownIfChecked<K, I>,
  options?: AsyncOptions,
): Promise<OutputOf<K>> {
  return centralRegistry().buildAsync<K, I>(token, input, options);
}

/**
 * Builds each input of an iterable or a stream with the central registry, and yields the products in order. Inputs are
 * read only as fast as the products are consumed.
 */
export function buildEach<K extends Token, I extends InputOf<K>>(
  token: K,
  inputs: (Iterable<I> | AsyncIterable<I>) & object,
  options?: EachOptions<I>,
): AsyncIterableIterator<OutputOf<K>> {
  return registry.buildEach(token, inputs, options);
}
