// The state of one call of `toPlain`: where it is in the value, and how it refuses.
import type { Path } from '../../core/types';
import { isObject } from '../../core/values';
import { withoutStack } from '../../errors/issues';
import { kindText, pathText } from '../../errors/text';

/** Writes a product as JSON data. `undefined` stands for an absent field. */
export type Write = (value: unknown, writing: Writing) => unknown;

/** Gives what an enclosing object writes for a field of this name, if it has such an entry. */
export type FieldWriters = (name: string) => { readonly name: string; readonly write: Write } | undefined;

/** Why a value cannot be written. It has no stack, since another entry or variant may yet do better. */
export class Unwritable extends Error {
  /** @param noWayBack Whether the token is at fault, and not the value. */
  constructor(
    message: string,
    readonly noWayBack: boolean,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** A cycle is looked for at each multiple of this depth, so that shallow values pay nothing for it. */
const CYCLE_CHECK_EVERY = 32;

export class Writing {
  depth = 0;
  /** For each level: the step into it, the value that is stepped into, and the writers of its fields. */
  readonly path: Path[number][] = [];
  readonly holders: unknown[] = [];
  readonly fields: (FieldWriters | undefined)[] = [];
  /** Set for a later step of a pipe. Its input is the product of the step before, so it need not be JSON. */
  raw = false;
  /** Set for an earlier step of a pipe. It is given what the later one would take, which may be in another form. */
  loose = false;
  #written: Map<Write, Map<unknown, unknown>> | undefined;

  constructor(private readonly maxDepth: number) {}

  /** Goes one level down, and returns the index of `path` that the caller sets for each step. */
  enter(holder: unknown, fields?: FieldWriters): number {
    const level = this.depth;
    if (level >= this.maxDepth || (level && level % CYCLE_CHECK_EVERY === 0)) this.#refuseCycle();
    if (level >= this.maxDepth)
      this.refuse(`the value nests over ${this.maxDepth} levels deep. Raise maxDepth with configure()`);
    this.holders[level] = holder;
    this.fields[level] = fields;
    this.depth++;
    return level;
  }

  leave(): void {
    this.depth--;
  }

  /** Writes a value once, however many parts have inherited it. */
  once(write: Write, value: unknown): unknown {
    const results =
      (this.#written ??= new Map<Write, Map<unknown, unknown>>()).get(write) ?? new Map<unknown, unknown>();
    this.#written.set(write, results);
    if (!results.has(value)) results.set(value, write(value, this));
    return results.get(value);
  }

  /** Gives the result, or why there is none. */
  attempt(write: Write, value: unknown): unknown {
    const { depth, raw, loose } = this;
    try {
      return write(value, this);
    } catch (thrown) {
      if (!(thrown instanceof Unwritable)) throw thrown;
      Object.assign(this, { depth, raw, loose });
      return thrown;
    }
  }

  wrongKind(what: string, value: unknown): never {
    this.refuse(`expected ${what}, got ${kindText(value)}. Pass a value that the token could have built`);
  }

  noWayBack(what: string, fix: string): never {
    this.refuse(`${what} has no way back. ${fix}`, true);
  }

  refuse(problem: string, noWayBack = false, options?: ErrorOptions): never {
    const place = pathText(this.path.slice(0, this.depth));
    throw withoutStack(() => new Unwritable(`${place && `at ${place}: `}${problem}`, noWayBack, options));
  }

  #refuseCycle(): void {
    const seen = new Set<unknown>();
    const repeat = this.holders
      .slice(0, this.depth)
      .findIndex((holder) => isObject(holder) && (seen.has(holder) || !seen.add(holder)));
    if (repeat < 0) return;
    this.depth = repeat;
    this.refuse('the value contains itself. Refer to it by refTo(), or remove the cycle');
  }
}
