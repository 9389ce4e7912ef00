import type { Entry, Resolver } from '../core/definition';
import type { Token } from '../core/types';
import { isObject, isPlainObject, propertyOf } from '../core/values';
import type { Context } from '../engine/context';
import type { Planner } from '../engine/plan';
import { printable } from '../errors/text';
import { whenHidden } from '../queries/hidden';
import type { Setter } from './setter';

/** Makes a built object's services and write-only properties non-enumerable, so that `JSON.stringify` skips them. */
export type Hide = (product: object, context: Context) => void;

/**
 * Returns a function that makes properties non-enumerable after the object is constructed, or `undefined` if no
 * property needs that. A model's setters already define most services as non-enumerable. These cases remain:
 *
 * - An `objectOf`, which has no setters.
 * - An entry that is a service only because of a registration or the chosen variant, which the setters cannot know.
 * - A write-only entry, because a class field such as `password = hash(this.password)` makes it enumerable again.
 */
export function hiderFor(
  entries: readonly Entry[],
  setters: readonly Setter[] | undefined,
  planner: Planner,
): Hide | undefined {
  const defined = setters?.flatMap((setter) => setter.properties.defined);
  const enumerable = new Map(defined?.map((property) => [property.name, property.enumerable]));
  const hidden = entries
    .filter(({ name, isWriteOnly }) => isWriteOnly || enumerable.get(name) !== false)
    .filter(({ given }) => planner.finds(mayBeHidden, given))
    .map(({ name, given, isWriteOnly }) => ({ name, isWriteOnly, when: whenHidden(given, planner) }));
  if (!hidden.length) return undefined;
  return (product, { scope }) => {
    for (const { name, when, isWriteOnly } of hidden) {
      if (!Object.prototype.propertyIsEnumerable.call(product, name)) continue;
      if (when === 'sometimes' && !showsService(propertyOf(product, name), scope)) continue;
      if (!Reflect.defineProperty(product, name, { enumerable: false }) && isWriteOnly)
        throw new Error(
          `the write-only ${printable(name)} cannot be hidden in a frozen object. Freeze it after the build`,
        );
    }
  };
}

function mayBeHidden(token: Token, resolver: Resolver): boolean {
  return whenHidden(token, resolver) !== 'never';
}

/** Returns whether a value is a service, or has a service inside arrays and plain objects. */
function showsService(root: unknown, scope: Context['scope']): boolean {
  const values = new Set([root]);
  for (const value of values) {
    if (scope.holdsService(value)) return true;
    const isList = Array.isArray(value);
    if (!isList && !isPlainObject(value)) continue;
    // Search nested objects, but skip primitives unless they are direct items of `root`. A service may be a string,
    // such as a tenant's name, and ordinary nested data could equal that string by chance.
    for (const inner of Object.values(value))
      if (isObject(inner) || (value === root && isList)) values.add(inner);
  }
  return false;
}
