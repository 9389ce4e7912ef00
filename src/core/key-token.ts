import { brand } from './copies';
import type { Class, Key, Path, Token } from './types';

/** A token that another needs. */
export interface Use {
  readonly token: Token;
  /** The part name or the tag. */
  readonly as?: string;
  /** Whether a schema has checked the input that it gets. */
  readonly checked?: boolean;
}

/** What a key tells the registry and other keys about itself. */
export interface Wiring {
  readonly uses?: readonly Use[];
  /** The class whose tagged subclasses it picks from. */
  readonly base?: Class | undefined;
  /** The token that it hands its input to first, absent or not. */
  readonly passesTo?: Token | undefined;
  /** The field that it reads. */
  readonly at?: Path;
  /** The tsyringe token that it resolves. */
  readonly service?: unknown;
  /** The parts that it copies from the input with no check. */
  readonly copies?: readonly string[];
  /** Why it leads to no token. */
  readonly problem?: string | undefined;
}

/** Every key at run time. One that brings its own factory is a `Composite`. */
export class KeyToken implements Key {
  static {
    brand(this, 'key');
  }

  declare readonly '~key': (input: unknown) => unknown;

  constructor(
    readonly name: string,
    readonly wiring: Wiring = {},
  ) {}
}
