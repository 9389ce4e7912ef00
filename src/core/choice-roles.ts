// Records how tokens are used by choices. A choice need not be registered, so strict mode cannot learn that from a
// registry.
import type { Token } from './types';

/** The `fallback` of each choice. A class with tagged subclasses is meant to be built directly if it is a fallback. */
export const fallbacks = new WeakSet<Token>();

/** The base class of each `subtypeOf`. */
export const choiceBases = new WeakSet<Token>();
