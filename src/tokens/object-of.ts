import type { Key } from '../core/types';
import { joinedName } from '../errors/text';
import { ObjectKey } from './objects/object-key';
import { shapeOf } from './objects/shape';
import type { Entries, ObjectOf, ObjectOptions } from './types/model';

/**
 * A token for a plain object. Each entry is built from the field of its name, unless it is a `field`, an
 * `inherited` or a `service`. A part that is `undefined` is left out, so it serves for a patch.
 */
export function objectOf<E extends Entries>(
  entries: E,
  options?: ObjectOptions<ObjectOf<E>>,
): Key<ObjectOf<E>> {
  const shape = shapeOf('Cannot make an objectOf', entries, options);
  const names = [...shape.entries.keys()];
  return new ObjectKey(`{ ${joinedName(names, ', ')} }`, shape, {
    callable: (parts: object): object => parts,
    isClass: false,
    omitUndefined: true,
  });
}
