import { brand } from './copies';
import type { Definition } from './definition';
import { hasFact } from './kinds';
import type { Key } from './types';
import { propertyOf } from './values';

/**
 * The class of every key, which is a token that the library creates, such as `key('port')`. A key that can be built
 * without a registration, such as `listOf(User)`, is an instance of the subclass `Composite`.
 */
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

/**
 * The symbol of a static function that `model()` puts on the class it returns. Given that class or a subclass, the
 * function returns the key that builds the class from its entries.
 */
export const OWN_KEY = Symbol.for('factory-registry.ownKey');

/**
 * Returns the built-in key that builds a model class from its entries, or `undefined` if the token is not a model. The
 * key may come from another installed copy of the package.
 *
 * A model with `@discriminator` (a family) is normally built as one of its subclasses, so the result for such a model
 * is also `undefined`, unless `evenIfFamily` is set.
 */
export function ownKeyOf(token: unknown, evenIfFamily?: boolean): unknown {
  const keyFor = propertyOf(token, OWN_KEY);
  return typeof keyFor === 'function' ? Reflect.apply(keyFor, undefined, [token, evenIfFamily]) : undefined;
}
