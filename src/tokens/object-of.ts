import type { Entry } from '../core/definition';
import type { Key } from '../core/types';
import type { Planner } from '../engine/plan';
import { joinedName } from '../errors/text';
import type { FieldPart, Part } from '../plans/aggregate-part';
import { patchPart, SKIPPED } from '../plans/patch-part';
import { ObjectKey } from './objects/object-key';
import { propertyNamesOf, shapeOf } from './objects/shape';
import type { Entries, ObjectOf, ObjectOptions, PatchOf, SuppliedBy } from './types/model';

/** Lets `fromParts` see the services and computed values. A key that has none keeps the plain type `Key`. */
type IfSupplied<Supplied> = [keyof Supplied] extends [never] ? unknown : { readonly '~supplied'?: Supplied };

/** The parts of an `objectOf`, before the computed values are added. */
type PartsOf<E, Partial> = true extends Partial ? PatchOf<E> : ObjectOf<E>;

/**
 * A token for a plain object. Each entry is built from the field of its name, unless it is a `field`, an
 * `inherited` or a `service`. A part that is `undefined` is left out, except in a patch: see the option `partial`.
 */
export function objectOf<E extends Entries, C = unknown, const Partial extends boolean = false>(
  entries: E,
  options?: ObjectOptions<PartsOf<E, Partial>, C> & {
    /**
     * Makes every entry optional, as for the body of a PATCH request. An absent field gives no key and no default. A
     * `null` goes to the entry's token, so `optional(String)` gives the key with `undefined`, which means "clear it".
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
