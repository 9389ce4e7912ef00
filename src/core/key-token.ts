import { brand } from './copies';
import type { Definition } from './definition';
import { hasFact } from './kinds';
import type { Key } from './types';
import { propertyOf } from './values';

/** The run-time class of every key. A key that has a built-in factory uses the subclass `Composite`. */
export class KeyToken<T = unknown, I = unknown> implements Key<T, I> {
  static {
    brand(this, 'key');
  }

  declare readonly '~key': (input: I) => T;

  constructor(
    readonly name: string,
    readonly definition: Definition,
  ) {}
}

/** Returns the definition stored in a key, ignoring registrations. Returns `undefined` for any other token. */
export function ownDefinitionOf(token: unknown): Definition | undefined {
  return token instanceof KeyToken ? token.definition : undefined;
}

/** Returns whether a token is `writeOnly(…)`, directly or inside a `field`, an `optional` or the like. */
export function isWriteOnly(token: unknown): boolean {
  for (
    let inner = ownDefinitionOf(token);
    hasFact(inner, 'mayHoldWriteOnly');
    inner = ownDefinitionOf(inner.token)
  )
    if (inner.kind === 'writeOnly') return true;
  return false;
}

/** The name of a model's static function that returns the key which builds the model or one of its subclasses. */
export const OWN_KEY = Symbol.for('factory-registry.ownKey');

/**
 * Returns the key that builds a model class, or `undefined` if the token is not a model. A model that is a family also
 * yields `undefined`, unless `evenIfFamily` is set. The key may come from another installed copy of the package.
 */
export function ownKeyOf(token: unknown, evenIfFamily?: boolean): unknown {
  const keyFor = propertyOf(token, OWN_KEY);
  return typeof keyFor === 'function' ? Reflect.apply(keyFor, undefined, [token, evenIfFamily]) : undefined;
}
