import type { Entry } from '../core/definition';
import type { Key } from '../core/types';
import type { Planner } from '../engine/plan';
import { joinedName } from '../errors/text';
import type { FieldPart, Part } from '../plans/aggregate-part';
import { patchPart, SKIPPED } from '../plans/patch-part';
import { ObjectKey } from './objects/object-key';
import { propertyNamesOf, shapeOf } from './objects/shape';
import type { Entries, ObjectOf, ObjectOptions, PatchOf, SuppliedBy } from './types/model';

/**
 * Adds a type-only marker that lists the object's services and computed values, so that `fromParts` can leave them out
 * of its input type. Adds nothing if the object has neither.
 */
type IfSupplied<Supplied> = [keyof Supplied] extends [never] ? unknown : { readonly '~supplied'?: Supplied };

/** The parts of an `objectOf`, before the computed values are added. */
type ObjectParts<E, Partial> = true extends Partial ? PatchOf<E> : ObjectOf<E>;

/**
 * Returns a token that builds a plain object. Each entry is built from the input field of the same name, unless the
 * entry's token is a `field`, an `inherited` or a `service`. A property whose value is `undefined` is left out, unless
 * the option `partial` is set.
 *
 * The entries and options follow the rules of `model`.
 */
export function objectOf<E extends Entries, C = unknown, const Partial extends boolean = false>(
  entries: E,
  options?: ObjectOptions<ObjectParts<E, Partial>, C> & {
    /**
     * Makes every entry optional, as in the body of a PATCH request. An absent field is left out of the product, and
     * gets no default. A `null` is passed to the entry's token, so `optional(String)` produces a property whose value
     * is `undefined`, which means "clear this value".
     *
     * `String` refuses `null`, `nullable` keeps it, and `withDefault` gives the default. Under `fromText`, an empty
     * field is absent too. Nested objects are not affected.
     */
    readonly partial?: Partial | undefined;
  },
): Key<true extends Partial ? PatchOf<E, C> : ObjectOf<E & C>> & IfSupplied<SuppliedBy<E, C>>;
export function objectOf(entries: unknown, options?: unknown): Key {
  const shape = shapeOf('Cannot make an objectOf', entries, options);
  const name = `{ ${joinedName(propertyNamesOf(shape), ', ')} }`;
  const target = { callable: (parts: object): object => parts, isClass: false };
  return shape.partial
    ? new PatchKey(name, shape, { ...target, omits: { value: SKIPPED } })
    : new ObjectKey(name, shape, { ...target, omits: { value: undefined } });
}

class PatchKey extends ObjectKey {
  override partFor(entry: Entry, planner: Planner): Part | FieldPart {
    return patchPart(super.partFor(entry, planner), entry, planner);
  }
}
