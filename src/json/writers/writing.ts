// Read this file first. It has the types that all writers share, and `Writing`, the state of one call of `toPlain`: the
// current position in the value, and the errors that name that position. The table of writers is in writers.ts.
import { cached } from '../../core/cached';
import type { Entry, Resolver } from '../../core/definition';
import type { Path, Tag, Token } from '../../core/types';
import { isObject } from '../../core/values';
import type { Fields } from '../../engine/input-access';
import { withoutStack } from '../../errors/issues';
import { messageOf, typeText } from '../../errors/text';
import type { KnownKeys } from '../../queries/known-keys';
import { keyOfMode, type Mode } from './mode';
import { OutputSize, TOO_LARGE } from './output-size';
import { noWayBack, problemAt, Unwritable } from './unwritable';

/** A writer: serializes a value that a token has built, as JSON data. Returns `undefined` for an absent field. */
export type Write = (value: unknown, writing: Writing) => unknown;

/** Creates and caches the writer of each token, for one set of registrations. */
export interface Writers {
  readonly resolver: Resolver;
  of(token: Token): Write;
}

/**
 * Builds a token synchronously, so that a writer can check what its data would build. Returns `'refused'` if the input
 * is invalid, and `'unknown'` if the build would run a factory or fails for another reason, such as an async function.
 */
export type TrialBuild = (
  token: Token,
  input: unknown,
) => { readonly value: unknown } | 'refused' | 'unknown';

/**
 * The result of a writer, with its number of losses. A loss is something that the value has, but that would be missing
 * if the data were built again: a property that was not written, or the value's class.
 */
export interface Written {
  /** The data, or an `Unwritable`. */
  readonly data: unknown;
  readonly losses: number;
}

/** A property that `toPlain` writes: either an entry of the object, or a value of its option `computed`. */
export interface Member {
  readonly name: string;
  /** The token that a build runs on the object's whole input, such as `field('user_name', String)`. */
  readonly token: Token;
  /**
   * The path of the field to write, such as `['user_name']`. If it is empty, the member's data is merged into the
   * object's own data.
   */
  readonly at: Path;
  readonly aliases: readonly Path[];
  /** The token of the value at `at`, such as the `String` in `field('user_name', String)`. */
  readonly valueToken: Token;
  readonly write: Write;
  /** The entry, or `undefined` for a computed value. */
  readonly entry: Entry | undefined;
  /**
   * Set only for the entries of a patch (an object with the option `partial`). A build of a patch skips each entry
   * whose field is missing. Given the data written for the whole object, this returns whether a build might find this
   * entry's field, either in that data or, for an `inherited` entry, in an enclosing object.
   */
  readonly mayBeSent?: (data: unknown, writing: Writing) => boolean;
  /** Returns the keys that `valueToken` reads. */
  readonly reads: () => KnownKeys;
  /** For an `inherited` entry, the field's key and the writer of the field's value. */
  readonly inherited: { readonly key: string; readonly write: Write } | undefined;
}

export interface ObjectLayout {
  readonly members: readonly Member[];
  readonly membersByName: ReadonlyMap<unknown, Member>;
  /**
   * The tags that make a build choose this model, each with the path of its field. There is one for each class family
   * (a base class whose subclass is chosen by a tag) that the model belongs to, outermost base class first.
   */
  readonly tags: readonly { readonly at: Path; readonly tag: Tag }[];
  /**
   * Whether each member writes a top-level key of its own, which no other member reads. The writer can then assign the
   * fields directly, which is faster than merging them.
   */
  readonly isFlat: boolean;
  /**
   * Returns whether a write-only entry may read this key. If so, the input of a later build may have the key although
   * `toPlain` does not write it.
   */
  readonly mayHideKey: (key: string) => boolean;
}

/**
 * One item of a linked list of the objects around the position that is being written, innermost first. The writer of
 * `inherited` walks this list to see which fields a build would find in the enclosing inputs.
 */
type Enclosing = { readonly outer: Enclosing | undefined } & (
  | EnclosingObject
  /** A `oneOf` or a class family. It will add its tag under `tagKey` once the variant has been written. */
  | { readonly tagKey: string }
  /** Stops the search. The data inside may be reused at other positions, so it must not rely on outer objects. */
  | { readonly isBoundary: true }
);

export interface EnclosingObject {
  readonly layout: ObjectLayout;
  readonly value: Fields;
  /** The index at which `Writing.path` holds the name of this object's entry that is being written. */
  readonly level: number;
}

/** Cycles are searched for only at multiples of this depth, so that shallow values pay nothing for the search. */
const CYCLE_CHECK_EVERY = 32;

/** The initial length of the stacks. Growing an empty array would take much of the time for a small value. */
const USUAL_DEPTH = 4;

export class Writing {
  depth = 0;
  /** The path to the value that is being written, such as `['items', 0]`. Only the first `depth` items are valid. */
  readonly path = new Array<Path[number]>(USUAL_DEPTH);
  /** The objects around the current position, innermost first. The writer of `inherited` searches them for a field. */
  enclosing: Enclosing | undefined;
  /**
   * How many times the writer of `inherited` has searched `enclosing`. If this count does not change while a value is
   * written, the value's data does not depend on the objects around it, and can be reused at any position.
   */
  searches = 0;
  /**
   * The number of losses so far (see `Written`). A `oneOf` or a class family uses it to pick the variant that keeps the
   * most of the value. `withDefault` uses it to see whether its inner token can write the whole value.
   */
  losses = 0;
  readonly size = new OutputSize();

  /** For each level, the object or array that is being written. */
  readonly #holders = new Array<unknown>(USUAL_DEPTH);
  #states: Map<number, Map<object, unknown>> | undefined;

  constructor(
    /** Use `changeMode` and `restoreMode` to write a part of the value in another mode. */
    public mode: Mode,
    private readonly maxDepth: number,
    readonly build: TrialBuild,
    /** Returns whether the registry's scope has resolved this value as a service. */
    readonly isService: (value: unknown) => boolean,
  ) {}

  /**
   * Moves one level down, into `holder`: an object or array with `count` values. Refuses a cycle, too much nesting and
   * too much output. Returns the index in `path` at which the caller must store the key that it is writing.
   */
  enter(holder: unknown, count: number): number {
    const level = this.depth;
    if (level >= this.maxDepth || (level && level % CYCLE_CHECK_EVERY === 0)) this.#refuseCycle();
    if (level >= this.maxDepth)
      this.refuse(`the value nests over ${this.maxDepth} levels deep. Raise maxDepth with configure()`);
    if (!this.size.add(holder, count)) this.refuse(TOO_LARGE, 'size');
    this.#holders[level] = holder;
    this.depth++;
    return level;
  }

  leave(): void {
    this.depth--;
  }

  /** Returns the state that `owner` keeps during this call of `toPlain`, and creates the state on first use. */
  stateOf<State>(owner: object, create: () => State): State {
    return this.#stateAt(0, owner, create);
  }

  /** Returns the cache in which `owner` maps values to results. Each mode has a separate cache. */
  cacheOf<Result>(owner: object): Map<unknown, Result> {
    return this.#stateAt(keyOfMode(this.mode), owner, () => new Map<unknown, Result>());
  }

  /** Changes the mode, and returns the previous mode for `restoreMode`. */
  changeMode(changes: Partial<Mode>): Mode {
    const outer = this.mode;
    this.mode = { ...outer, ...changes };
    return outer;
  }

  /** Returns to an earlier mode. `misreadsFalse` stays set, because the pipe's earlier steps are still to be written. */
  restoreMode(outer: Mode): void {
    this.mode = this.mode.misreadsFalse && !outer.misreadsFalse ? { ...outer, misreadsFalse: true } : outer;
  }

  /** Runs a writer, and returns its `Unwritable` instead of throwing it. Output that is too large still throws. */
  attempt(write: Write, value: unknown): unknown {
    const { depth, enclosing, mode } = this;
    const { insideRepeat } = this.size;
    try {
      return write(value, this);
    } catch (thrown) {
      if (!(thrown instanceof Unwritable) || thrown.fault === 'size') throw thrown;
      Object.assign(this, { depth, enclosing, mode });
      this.size.insideRepeat = insideRepeat;
      return thrown;
    }
  }

  /**
   * Runs a writer as `attempt` does, and also returns the number of losses in its data. `this.losses` stays unchanged,
   * so that the caller can discard the result. To keep the result, pass it to `accept`.
   */
  measure(write: Write, value: unknown, countsLosses = true): Written {
    const { losses, mode } = this;
    this.losses = 0;
    if (countsLosses !== mode.countsLosses) this.changeMode({ countsLosses });
    const written = { data: this.attempt(write, value), losses: this.losses };
    this.losses = losses;
    this.restoreMode(mode);
    return written;
  }

  /**
   * Keeps a result of `measure`: adds its losses to `this.losses` and returns its data. Throws if the writer failed.
   */
  accept({ data, losses }: Written): unknown {
    if (data instanceof Unwritable) throw data;
    this.losses += losses;
    return data;
  }

  wrongKind(what: string, value: unknown): never {
    this.refuse(
      `expected ${what}, got ${typeText(value)}. Pass a value that the token could have built`,
      'mismatch',
    );
  }

  notSerializable(what: string, fix: string): never {
    this.refuse(noWayBack(what, fix), 'token');
  }

  callbackFailed(what: string, cause: unknown, fault: Unwritable['fault'] = 'value'): never {
    this.refuse(`${what} failed: ${this.messageOf(cause)}`, fault, { cause });
  }

  /**
   * Returns the message of an error or an issue from user code or a schema library. Returns a placeholder instead if
   * the message might quote a write-only value or a service.
   */
  messageOf(cause: unknown): string {
    return this.mode.hasHiddenValues
      ? '(the message is left out, because it may quote a hidden value)'
      : messageOf(cause);
  }

  refuse(problem: string, fault: Unwritable['fault'] = 'value', options?: ErrorOptions): never {
    const message = problemAt(this.path.slice(0, this.depth), problem);
    throw withoutStack(() => new Unwritable(message, fault, options));
  }

  #stateAt<State>(index: number, owner: object, create: () => State): State {
    this.#states ??= new Map();
    const states = cached(this.#states, index, () => new Map<object, unknown>());
    return cached(states, owner, create) as State;
  }

  #refuseCycle(): void {
    const seen = new Set<unknown>();
    const repeat = this.#holders
      .slice(0, this.depth)
      .findIndex((holder) => isObject(holder) && (seen.has(holder) || !seen.add(holder)));
    if (repeat < 0) return;
    this.depth = repeat;
    this.refuse('the value contains itself. Refer to it by refTo(), or remove the cycle');
  }
}
