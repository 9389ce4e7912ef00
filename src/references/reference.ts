import type { Context } from '../engine/context';
import type { Failure } from '../engine/outcome';
import { wrongType } from '../engine/wrong-type';
import { quote } from '../errors/text';

export type Id = string | number;

/** A reference, by id, to another object from the same build. `JSON.stringify` writes the reference as its id. */
export interface Ref<T> {
  /** The id, as it appeared in the input. */
  readonly id: string | number;
  /** The referenced object. It is available once the outermost build has finished. Reading it earlier throws. */
  readonly value: T;
}

const UNLINKED = {};
const ACCESS = Symbol('access');

/** The implementation of `Ref`. */
export class Reference implements Ref<unknown> {
  /**
   * Returns the mutable object that holds the reference's target. The target is kept in a closure because both simpler
   * options fail. A `#private` field throws when the reference is read through a `Proxy`. A plain property could not be
   * set if user code deep-froze the product before linking, and logging the reference would print its whole target.
   */
  declare private readonly [ACCESS]: () => { value: unknown };

  constructor(readonly id: Id) {
    const cell = { value: UNLINKED };
    Object.defineProperty(this, ACCESS, { value: () => cell });
  }

  static link(reference: Reference, value: unknown): void {
    reference[ACCESS]().value = value;
  }

  get value(): unknown {
    const { value } = this[ACCESS]();
    if (value !== UNLINKED) return value;
    throw new Error(
      `The reference to ${quote(this.id)} is linked when the outermost build ends. Keep the Ref, and read its value later`,
    );
  }

  toJSON(): Id {
    return this.id;
  }
}

export function isId(value: unknown): value is Id {
  return typeof value === 'string' || Number.isFinite(value);
}

export function notAnId(value: unknown, context: Context): Failure {
  return wrongType(context, 'id', 'a string or a number as the id', value);
}
