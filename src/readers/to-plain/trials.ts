// Keeps the work linear when nested choices each try several variants. Without it, every variant that is tried would
// write all the levels below again, and the time would double with each level.
import { Unwritable, type Writing, type Written } from './writing';

/** What a choice decided for one value. */
interface Decision {
  readonly option: unknown;
  readonly written: Written;
  /** Whether the data depends on the enclosing objects, and so must be written again in another trial. */
  readonly dependsOnPosition: boolean;
}

interface LogEntry {
  readonly cache: Map<unknown, Decision>;
  readonly value: unknown;
  readonly decision: Decision;
}

/** The trials of one call of `toPlain`. */
export class Trials {
  /** The decisions inside the trials that are running or have just ended. */
  readonly #log: LogEntry[] = [];
  /** Where in the log the innermost running `decide` started. */
  #start: number | undefined;

  private constructor(private readonly writing: Writing) {}

  static of(writing: Writing): Trials {
    return writing.stateOf(Trials, () => new Trials(writing));
  }

  /**
   * Returns the data that `choose` picks for the value, or the data from an earlier trial that was given up.
   *
   * @param rewrite Writes the value with an option that is already decided.
   */
  decide<Option>(
    owner: object,
    value: unknown,
    choose: (trials: Trials) => { option: Option; written: Written },
    rewrite: (option: Option) => unknown,
  ): unknown {
    const { writing } = this;
    const cache = writing.cacheOf<Decision>(owner);
    const earlier = cache.get(value);
    if (earlier?.written.data instanceof Unwritable) throw earlier.written.data;
    // Each result is reused only once, so that the limit on the output still sees an object that is shared.
    cache.delete(value);
    const decision = earlier ?? this.#choose(choose, cache, value);
    if (this.#start === undefined) this.#log.length = 0;
    else this.#log.push({ cache, value, decision });
    return earlier?.dependsOnPosition ? rewrite(earlier.option as Option) : writing.accept(decision.written);
  }

  /** Runs one trial. The decisions inside the previous trial become available to this one. */
  run(write: () => unknown): Written {
    for (const { cache, value, decision } of this.#log.splice(this.#start ?? 0)) cache.set(value, decision);
    return this.writing.measure(write, undefined);
  }

  #choose(
    choose: (trials: Trials) => { option: unknown; written: Written },
    cache: Map<unknown, Decision>,
    value: unknown,
  ): Decision {
    const { searches } = this.writing;
    const outerStart = this.#start;
    this.#start = this.#log.length;
    try {
      return { ...choose(this), dependsOnPosition: this.writing.searches !== searches };
    } catch (thrown) {
      // Writing an equal primitive again is quick, and gives a message with the right place.
      if (thrown instanceof Unwritable && typeof value === 'object')
        cache.set(value, {
          option: undefined,
          written: { data: thrown, losses: 0 },
          dependsOnPosition: false,
        });
      throw thrown;
    } finally {
      this.#start = outerStart;
    }
  }
}
