import type { Key } from '../core/types';
import { joinedName } from '../errors/text';
import { ObjectKey } from './objects/object-key';
import { shapeOf } from './objects/shape';
import type { Entries, ObjectOf, ObjectOptions, SuppliedBy } from './types/model';

/** Lets `fromParts` see the services and computed values. A key that has none keeps the plain type `Key`. */
type IfSupplied<Supplied> = [keyof Supplied] extends [never] ? unknown : { readonly '~supplied'?: Supplied };

/**
 * A token for a plain object. Each entry is built from the field of its name, unless it is a `field`, an
 * `inherited` or a `service`. A part that is `undefined` is left out.
 */
export function objectOf<E extends Entries, C = unknown>(
  entries: E,
  options?: ObjectOptions<ObjectOf<E>, C>,
): Key<ObjectOf<E & C>> & IfSupplied<SuppliedBy<E, C>>;
export function objectOf(entries: unknown, options?: unknown): Key {
  const shape = shapeOf('Cannot make an objectOf', entries, options);
  const name = `{ ${joinedName([...shape.entries.keys(), ...shape.computed.keys()], ', ')} }`;
  return new ObjectKey(name, shape, {
    callable: (parts: object): object => parts,
    isClass: false,
    omitUndefined: true,
  });
}
