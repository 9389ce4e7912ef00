// Keeps the work linear when nested choices each try several variants. Without it, every variant that is tried would
// write all the levels below again, and the time would double with each level. A trial is one attempt to write a value
// as one variant.
import { isObject } from '../../core/values';
import type { Variant } from './variants';
import { Unwritable, type Writing, type Written } from './writing';

/** The variant that was chosen for a value, with the variant's data. */
export interface Choice {
  readonly variant: Variant;
  readonly written: Written;
}

interface Decision extends Choice {
  /** Whether the data depends on the enclosing objects, and so must be written again in another trial. */
  readonly dependsOnPosition: boolean;
}

/** A value, and the cache of the choice that writes the value. */
interface Slot {
  readonly cache: Map<unknown, Decision | Unwritable>;
  readonly value: unknown;
}

/** A choice that is trying its variants. */
interface Pending extends Slot {
  readonly outerStart: number | undefined;
  readonly searches: number;
}

/**
 * The trials of one call of `toPlain`. The methods take no callback, because extra stack frames lower the maximum
 * depth.
 */
export class Trials {
  /** The decisions inside the trials that are running or have just ended. */
  readonly #log: (readonly [Slot, Decision])[] = [];
  /** Where in the log the innermost pending choice began. */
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
    // Each decision is reused only once. A shared object is then written at each place, where the size limit counts it.
    cache.delete(value);
    this.#record({ cache, value }, decision);
    return decision;
  }

  /** Starts a choice. The caller must end the choice with `succeed` or `fail`. */
  begin(choice: object, value: unknown): Pending {
    const outerStart = this.#start;
    this.#start = this.#log.length;
    return { cache: this.writing.cacheOf(choice), value, outerStart, searches: this.writing.searches };
  }

  /** Starts the next trial, and lets it reuse the decisions that nested choices made during the previous trial. */
  next(): void {
    for (const [{ cache, value }, decision] of this.#log.splice(this.#start ?? 0)) cache.set(value, decision);
  }

  succeed(pending: Pending, choice: Choice): Written {
    this.#start = pending.outerStart;
    this.#record(pending, { ...choice, dependsOnPosition: this.writing.searches !== pending.searches });
    return choice.written;
  }

  fail({ cache, value, outerStart }: Pending, thrown: unknown): void {
    this.#start = outerStart;
    // A refused primitive is not cached: trying it again is quick, and gives a message with the right place.
    if (thrown instanceof Unwritable && isObject(value)) cache.set(value, thrown);
  }

  #record(slot: Slot, decision: Decision): void {
    if (this.#start === undefined) this.#log.length = 0;
    else this.#log.push([slot, decision]);
  }
}
