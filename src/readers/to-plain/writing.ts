// The state of one call of `toPlain`: the current position in the value, and the errors that name that position.
import type { Path, Token } from '../../core/types';
import { isObject } from '../../core/values';
import { withoutStack } from '../../errors/issues';
import { messageOf, pathText, typeText } from '../../errors/text';
import type { Enclosing } from './layout';
import { OutputSize, TOO_LARGE } from './output-size';

/** A writer: serializes a value that a token has built, as JSON data. Returns `undefined` for an absent field. */
export type Write = (value: unknown, writing: Writing) => unknown;

/**
 * Builds a token synchronously, so that a writer can check what its data would build. Returns `'refused'` if the input
 * is invalid, and `'unknown'` if the build fails for another reason, such as an async factory.
 */
export type Build = (token: Token, input: unknown) => { readonly value: unknown } | 'refused' | 'unknown';

/**
 * The error that a writer throws when it cannot serialize a value. It is created without a stack trace, because users
 * never see it: `toPlain` catches it and throws a `TypeError` with the same reason.
 */
export class Unwritable extends Error {
  /**
   * @param fault The kind of failure:
   * - `'mismatch'`: the token cannot have built the value, such as a string for `Number`.
   * - `'token'`: the token cannot be reversed, such as a codec with no `encode`.
   * - `'size'`: the output is too large.
   * - `'value'`: any other reason.
   */
  constructor(
    message: string,
    readonly fault: 'mismatch' | 'value' | 'token' | 'size',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/**
 * The result of a writer, with its number of losses. A loss is something that the value has, but that would be missing
 * if the data were built again: a property that was not written, or the value's class.
 */
export interface Written {
  /** The data, or an `Unwritable`. */
  readonly data: unknown;
  readonly losses: number;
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
   * Set while writing any step of a pipe but the first. A pipe is written from its last step to its first, so this
   * step's result goes to the writer of the previous step, and need not be JSON yet.
   */
  feedsEarlierStep = false;
  /**
   * Set while writing any step of a pipe but the last. The value then comes from the writer of the next step, and its
   * type may differ from what this step builds. In `pipe(String, z.coerce.number())`, `String` is asked to write `7`.
   */
  followsLaterStep = false;
  /**
   * Set when a later step of the current pipe would not read the text `'false'` as `false`. For example,
   * `z.coerce.boolean()` reads it as `true`. An earlier `String` step must then refuse to write `false` as text.
   */
  misreadsFalse = false;
  /** Whether the writers count `losses`. Counting takes time, so only `measure` turns it on. */
  countsLosses = false;
  /**
   * Whether leaving out a key whose value is `undefined` counts as a loss. It is set when a variant being tried may
   * contain a patch (an object with the option `partial`), because there `{ name: undefined }` differs from `{}`.
   */
  countsUndefinedKeys = false;
  /** Set while the token inside a `fromText` is being written. */
  isInsideText = false;
  /**
   * Set while writing a pipe step whose input may contain a write-only value, such as a password, or a service. Error
   * messages from user code are then left out, because they might quote that input.
   */
  hasHiddenValues = false;
  /**
   * The number of losses so far (see `Written`). A `oneOf` or a class family uses it to pick the variant that keeps the
   * most of the value. `withDefault` uses it to see whether its inner token can write the whole value.
   */
  losses = 0;
  readonly size = new OutputSize();

  /** For each level, the object or array that is being written. */
  readonly #holders = new Array<unknown>(USUAL_DEPTH);
  #states: Map<object, unknown>[] | undefined;

  constructor(
    private readonly maxDepth: number,
    readonly build: Build,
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
    if (!this.size.add(holder, count)) this.refuseSize();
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

  /**
   * Returns the cache in which `owner` maps values to results during this call of `toPlain`. Flags such as
   * `feedsEarlierStep` change what is written for a value, so each combination of flags has a separate cache.
   */
  cacheOf<Result>(owner: object): Map<unknown, Result> {
    const flags =
      Number(this.feedsEarlierStep) +
      2 * Number(this.followsLaterStep) +
      4 * Number(this.countsLosses) +
      8 * Number(this.countsUndefinedKeys) +
      16 * Number(this.isInsideText) +
      32 * Number(this.misreadsFalse) +
      64 * Number(this.hasHiddenValues);
    return this.#stateAt(1 + flags, owner, () => new Map<unknown, Result>());
  }

  /** Runs a writer, and returns its `Unwritable` instead of throwing it. Output that is too large still throws. */
  attempt(write: Write, value: unknown): unknown {
    const {
      depth,
      enclosing,
      feedsEarlierStep,
      followsLaterStep,
      misreadsFalse,
      isInsideText,
      hasHiddenValues,
    } = this;
    const { insideRepeat } = this.size;
    try {
      return write(value, this);
    } catch (thrown) {
      if (!(thrown instanceof Unwritable) || thrown.fault === 'size') throw thrown;
      Object.assign(this, {
        depth,
        enclosing,
        feedsEarlierStep,
        followsLaterStep,
        misreadsFalse,
        isInsideText,
        hasHiddenValues,
      });
      this.size.insideRepeat = insideRepeat;
      return thrown;
    }
  }

  /**
   * Runs a writer as `attempt` does, and also returns the number of losses in its data. `this.losses` stays unchanged,
   * so that the caller can discard the result. To keep the result, pass it to `accept`.
   */
  measure(write: Write, value: unknown, countsLosses = true): Written {
    const { losses: lossesBefore, countsLosses: countedBefore } = this;
    this.losses = 0;
    this.countsLosses = countsLosses;
    const written = { data: this.attempt(write, value), losses: this.losses };
    this.losses = lossesBefore;
    this.countsLosses = countedBefore;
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

  notSerializable(what: string, fix: string, options?: ErrorOptions): never {
    this.refuse(`${what} has no way back. ${fix}`, 'token', options);
  }

  callbackFailed(what: string, cause: unknown, fault: Unwritable['fault'] = 'value'): never {
    this.refuse(`${what} failed: ${this.messageOf(cause)}`, fault, { cause });
  }

  /**
   * Returns the message of an error or an issue from user code or a schema library. Returns a placeholder instead if
   * the message might quote a write-only value or a service.
   */
  messageOf(cause: unknown): string {
    return this.hasHiddenValues
      ? '(the message is left out, because it may quote a hidden value)'
      : messageOf(cause);
  }

  refuseSize(): never {
    this.refuse(TOO_LARGE, 'size');
  }

  refuse(problem: string, fault: Unwritable['fault'] = 'value', options?: ErrorOptions): never {
    const place = pathText(this.path.slice(0, this.depth));
    throw withoutStack(() => new Unwritable(`${place && `at ${place}: `}${problem}`, fault, options));
  }

  #stateAt<State>(index: number, owner: object, create: () => State): State {
    const states = ((this.#states ??= [])[index] ??= new Map());
    if (!states.has(owner)) states.set(owner, create());
    return states.get(owner) as State;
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
