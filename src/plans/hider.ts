import type { Entry, Resolver } from '../core/definition';
import { propertyOf } from '../core/values';
import type { Context } from '../engine/context';
import { whenHidden } from '../readers/hidden';
import type { Setter } from './setter';

/** Makes the hidden entries of a finished product non-enumerable. */
export type Hide = (product: object, context: Context) => void;

/**
 * Returns the function that hides the entries which no setter hides, or `undefined` if there are none. An `objectOf`
 * has no setters, and a model's setters cannot know of a service that a registration or a tag leads to.
 */
export function hiderFor(
  entries: readonly Entry[],
  setters: readonly Setter[] | undefined,
  resolver: Resolver,
): Hide | undefined {
  const defined = setters?.flatMap((setter) => setter.properties.defined);
  const enumerable = new Map(defined?.map((property) => [property.name, property.enumerable]));
  const hidden = entries
    .filter(({ name }) => enumerable.get(name) !== false)
    .map(({ name, given }) => ({ name, when: whenHidden(given, resolver) }))
    .filter(({ when }) => when !== 'never');
  if (!hidden.length) return undefined;
  return (product, { scope }) => {
    for (const { name, when } of hidden) {
      if (
        Object.hasOwn(product, name) &&
        (when === 'always' || scope.holdsService(propertyOf(product, name)))
      )
        Reflect.defineProperty(product, name, { enumerable: false });
    }
  };
}
