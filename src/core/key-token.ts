import { brand } from './copies';
import type { Definition } from './definition';
import type { Key } from './types';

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
