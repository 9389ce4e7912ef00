// The state of one call of `toPlain`: the current position in the value, and the errors that name that position.
import type { Path, Token } from '../../core/types';
import { isObject } from '../../core/values';
import { withoutStack } from '../../errors/issues';
import { messageOf, pathText, typeText } from '../../errors/text';
import type { Enclosing } from './layout';
import { OutputSize, TOO_LARGE } from './output-size';

/** Serializes a product as JSON data. Returns `undefined` for an absent field. */
export type Write = (value: unknown, writing: Writing) => unknown;

/** Builds a token synchronously. Returns `'unknown'` if the build fails for a reason other than the input. */
export type Build = (token: Token, input: unknown) => { readonly value: unknown } | 'refused' | 'unknown';

/** The reason why a value cannot be written. It has no stack trace, because `toPlain` rethrows it as a `TypeError`. */
export class Unwritable extends Error {
  /**
   * @param fault `'mismatch'` if the token cannot have built the value, `'token'` if the token cannot write its own
   * products, `'size'` if the output is too large, and `'value'` for any other reason.
   */
  constructor(
    message: string,
    readonly fault: 'mismatch' | 'value' | 'token' | 'size',
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** The result of a writer, with its number of losses. A loss is a key or a class of the value that the data lacks. */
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
  /** For each level, the key or index that is being written. */
  readonly path = new Array<Path[number]>(USUAL_DEPTH);
  /** The innermost object that is being written. `inherited` searches outwards from here. */
  enclosing: Enclosing | undefined;
  /** How often `inherited` has looked at the enclosing objects. Data that needed no such search is valid anywhere. */
  searches = 0;
  /** Set in any step of a pipe but the first. The result goes to the previous step, so it need not be JSON. */
  feedsEarlierStep = false;
  /** Set in any step of a pipe but the last. The value is then a later step's input, such as `7` in place of `'7'`. */
  followsLaterStep = false;
  /** Set when a later step of the pipe would read the text `'false'` as something other than `false`. */
  misreadsFalse = false;
  /** Whether the writers count `losses`. Counting takes time, so only `measure` turns it on. */
  countsLosses = false;
  /** Whether dropping a key whose value is `undefined` counts as a loss. Such a key has a meaning only in a patch. */
  countsUndefinedKeys = false;
  /** Set while the token inside a `fromText` is being written. */
  isInsideText = false;
  /** Set in a step of a pipe that gets a write-only value or a service, which a message must not quote. */
  hasHiddenValues = false;
  /**
   * How many keys and classes of the value the data lacks. A choice or a default uses this to see what fits the
   * value.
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

  /** Starts an object or array of `count` values. Returns the index in `path` at which the caller must put each key. */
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

  /** Returns a cache of results by value. The flags change what is written, so each set of flags has its own cache. */
  cacheOf<Result>(owner: object): Map<unknown, Result> {
    const flags =
      Number(this.feedsEarlierStep) +
      2 * Number(this.followsLaterStep) +
      4 * Number(this.countsLosses) +
      8 * Number(this.countsUndefinedKeys) +
      16 * Number(this.isInsideText);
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

  /** Works like `attempt`, and also returns the writer's losses. They are not added to `losses`. */
  measure(write: Write, value: unknown, countsLosses = true): Written {
    const { losses: lossesBefore, countsLosses: countedBefore } = this;
    this.losses = 0;
    this.countsLosses = countsLosses;
    const written = { data: this.attempt(write, value), losses: this.losses };
    this.losses = lossesBefore;
    this.countsLosses = countedBefore;
    return written;
  }

  /** Returns the data of a measured result and adds its losses, or throws its `Unwritable`. */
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

  /** Returns the message of an error or an issue that other code made. Such a message may quote the value. */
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
