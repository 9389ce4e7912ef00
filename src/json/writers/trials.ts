// To find the variant of a value, a choice (a `oneOf` or a class family) may write the value as each variant in turn.
// Each such attempt is a trial. This file lets a trial reuse what nested choices decided in the previous trial.
// Otherwise every trial would write all the levels below again, and the time would double with each level of nesting.
import { isObject } from '../../core/values';
import type { Variant } from './variants';
import { Unwritable } from './unwritable';
import type { Writing, Written } from './writing';

/** The variant that was chosen for a value, with the variant's data. */
export interface ChosenVariant {
  readonly variant: Variant;
  readonly written: Written;
}

interface Decision extends ChosenVariant {
  /**
   * Whether an `inherited` token looked at the enclosing objects while the data was written. Those objects may differ
   * in another trial, so that trial can reuse the variant but must write the data again.
   */
  readonly dependsOnPosition: boolean;
}

/** The place to store a decision: the cache of one choice, and the value that is the key in that cache. */
interface Slot {
  readonly cache: Map<unknown, Decision | Unwritable>;
  readonly value: unknown;
}

/** A choice that is trying its variants. */
interface OpenChoice extends Slot {
  readonly outerStart: number | undefined;
  readonly searches: number;
}

/**
 * Tracks the trials of one call of `toPlain`. Callers pair `begin` with `succeed` or `fail` instead of passing a
 * callback, because a callback would add stack frames at each level, and deep values would overflow the stack sooner.
 */
export class Trials {
  /** The decisions that nested choices made in the current trials. `next` moves them into the choices' caches. */
  readonly #log: (readonly [Slot, Decision])[] = [];
  /** The length that `#log` had when the innermost unfinished choice began, or `undefined` outside any choice. */
  #start: number | undefined;

  private constructor(private readonly writing: Writing) {}

  static of(writing: Writing): Trials {
    return writing.stateOf(Trials, () => new Trials(writing));
  }

  /** Returns what the choice decided for the value during an earlier trial. Throws if the choice refused the value. */
  reuse(choice: object, value: unknown): Decision | undefined {
    const cache = this.writing.cacheOf<Decision | Unwritable>(choice);
    const decision = cache.get(value);
    if (decision instanceof Unwritable) throw decision;
    if (!decision) return undefined;
    // Remove the decision, so that it is used once in each trial. If the same object appears at a second position, it
    // is then written again, and so counts towards the limit on output size.
    cache.delete(value);
    this.#record({ cache, value }, decision);
    return decision;
  }

  /** Starts a choice. The caller must end the choice with `succeed` or `fail`. */
  begin(choice: object, value: unknown): OpenChoice {
    const outerStart = this.#start;
    this.#start = this.#log.length;
    return { cache: this.writing.cacheOf(choice), value, outerStart, searches: this.writing.searches };
  }

  /** Starts the next trial, and lets it reuse the decisions that nested choices made during the previous trial. */
  next(): void {
    for (const [{ cache, value }, decision] of this.#log.splice(this.#start ?? 0)) cache.set(value, decision);
  }

  succeed(open: OpenChoice, choice: ChosenVariant): Written {
    this.#start = open.outerStart;
    this.#record(open, { ...choice, dependsOnPosition: this.writing.searches !== open.searches });
    return choice.written;
  }

  fail({ cache, value, outerStart }: OpenChoice, thrown: unknown): void {
    this.#start = outerStart;
    // Cache failures only for objects. The same primitive may appear at another position, where the cached message
    // would name the wrong path, and retrying a primitive is cheap.
    if (thrown instanceof Unwritable && isObject(value)) cache.set(value, thrown);
  }

  #record(slot: Slot, decision: Decision): void {
    if (this.#start === undefined) this.#log.length = 0;
    else this.#log.push([slot, decision]);
  }
}
