import { brand } from './copies';
import type { Definition } from './definition';
import { hasFact } from './kinds';
import type { Key } from './types';
import { propertyOf } from './values';

/** Every key at run time. One that brings its own factory is a `Composite`. */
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

/** Returns the definition that a key has without any registry. Other tokens have none. */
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

/** A model has a static function of this name, which gives the key that builds it or a subclass. */
export const OWN_KEY = Symbol.for('factory-registry.ownKey');

/** The key that a class brings as its own factory, if it is a model. It may be one of another installed copy. */
export function ownKeyOf(token: unknown, evenIfFamily?: boolean): unknown {
  const keyFor = propertyOf(token, OWN_KEY);
  return typeof keyFor === 'function' ? Reflect.apply(keyFor, undefined, [token, evenIfFamily]) : undefined;
}
