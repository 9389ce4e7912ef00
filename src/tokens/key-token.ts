import type { Class, Key, Token } from './types';

/** A token that another needs. */
export interface Use {
  readonly token: Token;
  /** The part name or the tag. */
  readonly as?: string;
}

/** What a key tells `validate` and `describe` about itself. */
export interface Wiring {
  readonly uses?: readonly Use[];
  /** The class whose tagged subclasses it picks from. */
  readonly base?: Class | undefined;
}

/** Every key at run time. One that brings its own factory is a `Composite`. */
export class KeyToken implements Key {
  declare readonly '~key': (input: unknown) => unknown;

  constructor(
    readonly name: string,
    readonly wiring: Wiring = {},
  ) {}
}
