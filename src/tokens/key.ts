import type { FactoryFunction } from '../core/factory';
import { KeyToken } from '../core/key-token';
import type { Key } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';

/**
 * Makes a token for what has no class of its own: an interface, a list, a second way to build a class.
 * Given a function, the key brings its own factory, which a registration outranks.
 */
export function key<T, I = unknown>(name: string, build?: FactoryFunction<T, I>): Key<T, I> {
  if (!build) return new KeyToken(name, { kind: 'missing' });
  return new Composite(name, { kind: 'factory' }, () => callback(`the factory of ${name}`, build));
}
