import type { InputOf, OutputOf, Token, UnknownIfChecked } from '../core/types';
import type { AsyncOptions, EachOptions } from '../engine/options';
import { globalContainer } from '../injection/tsyringe';
import { Registry, type BuildResult } from './registry';

/** The central registry, on tsyringe's global container. Decorators register here by default. */
export const registry: Registry = new Registry({ container: globalContainer });

/** Builds a token from an input with the central registry, or throws a `BuildError` with every issue. */
export function build<K extends Token, I = never>(
  token: K,
  input: InputOf<K> | UnknownIfChecked<K, I>,
): OutputOf<K> {
  return registry.build<K, I>(token, input);
}

/** Like `build`, but returns `{ ok: true, value }` or `{ ok: false, error }`. */
export function tryBuild<K extends Token, I = never>(
  token: K,
  input: InputOf<K> | UnknownIfChecked<K, I>,
): BuildResult<OutputOf<K>> {
  return registry.tryBuild<K, I>(token, input);
}

/** Like `build`, but awaits async factories and schemas at any depth. */
export function buildAsync<K extends Token, I = never>(
  token: K,
  input: InputOf<K> | UnknownIfChecked<K, I>,
  options?: AsyncOptions,
): Promise<OutputOf<K>> {
  return registry.buildAsync<K, I>(token, input, options);
}

/** Builds each input of an iterable or a stream with the central registry, as fast as it is consumed. */
export function buildEach<K extends Token, I extends InputOf<K>>(
  token: K,
  inputs: (Iterable<I> | AsyncIterable<I>) & object,
  options?: EachOptions<I>,
): AsyncIterableIterator<OutputOf<K>> {
  return registry.buildEach(token, inputs, options);
}
