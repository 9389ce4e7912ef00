import type { Context } from '../engine/context';
import type { Failure } from '../engine/outcome';
import { wrongType } from '../engine/wrong-type';
import { quote } from '../errors/text';

export type Id = string | number;

/** A reference to an object of the same build, by its id. `JSON.stringify` writes it as that id. */
export interface Ref<T> {
  /** As the input gave it. */
  readonly id: string | number;
  /** The object. It is there once the outermost build has ended, and reading it before that throws. */
  readonly value: T;
}

const UNLINKED = {};

/** A `Ref` at run time. Its value is private, so freezing it does not stop the link, nor does printing follow it. */
export class Reference implements Ref<unknown> {
  #value: unknown = UNLINKED;

  constructor(readonly id: Id) {}

  static link(reference: Reference, value: unknown): void {
    reference.#value = value;
  }

  get value(): unknown {
    if (this.#value !== UNLINKED) return this.#value;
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
