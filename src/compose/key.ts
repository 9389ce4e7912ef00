import { callback } from '../run/call';
import { Composite } from '../run/composite';
import { provenByToken } from '../tokens/casts';
import type { FactoryFunction } from '../tokens/factory';
import { KeyToken } from '../tokens/key-token';
import type { Key } from '../tokens/types';

/**
 * Makes a token for what has no class of its own: an interface, a list, a second way to build a class.
 * Given a function, the key brings its own factory, which a registration outranks.
 */
export function key<T, I = unknown>(name: string, build?: FactoryFunction<T, I>): Key<T, I> {
  if (!build) return provenByToken(new KeyToken(name));
  return provenByToken(new Composite(name, {}, () => callback(`the factory of ${name}`, build)));
}
