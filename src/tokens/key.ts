import type { FactoryFunction } from '../core/factory';
import { KeyToken } from '../core/key-token';
import type { Key } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';

/**
 * Creates a token for a product that has no class of its own, such as an interface, or for a second way to build a
 * class. If `build` is given, it is the key's default factory, which a registration overrides.
 */
export function key<T, I = unknown>(name: string, build?: FactoryFunction<T, I>): Key<T, I> {
  if (!build) return new KeyToken(name, { kind: 'missing' });
  return new Composite(name, { kind: 'factory' }, () => callback(`the factory of ${name}`, build));
}
