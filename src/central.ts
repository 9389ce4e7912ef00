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

/**
 * Builds a token like `build`, but awaits async factories and schemas at any depth. Parts run concurrently.
 *
 * Recursive parts, which are nested in a part of the same token, are throttled so that cyclic input cannot exhaust
 * memory. While a build awaits more than 5,000 promises, only 16 of these parts run at each depth. If none has started
 * for a second, 1,000 more start. Other parts are not throttled.
 */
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
 *
 * - The promises in a sync iterable are not awaited.
 * - After a `break`, an error or an abort, the source is left as `for await` would leave it, so an HTTP request can
 *   still be answered. An idle source is closed too.
 * - It waits at most 100 ms for a pending read or, after an abort, for the source to close.
 * - The source's own error is thrown after the items that were read before the error.
 * - Once the registry is disposed, it rejects with `DISPOSED`.
 */
export function buildEach<K extends Token, I extends InputOf<K>>(
  token: K,
  inputs: (Iterable<I> | AsyncIterable<I>) & object,
  options?: EachOptions<I>,
): AsyncIterableIterator<OutputOf<K>> {
  return registry.buildEach(token, inputs, options);
}
