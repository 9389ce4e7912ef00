// Implements the option `computed` of a model or an `objectOf`. After the declared entries are built, stages run the
// user's functions and add their results to the array of built values (the "products"), before the object is created.
import { callback } from '../engine/call';
import type { Context } from '../engine/context';
import { gather } from '../engine/gather';
import { andThen, NoProduct } from '../engine/outcome';
import type { Run } from '../engine/plan';
import { InputError } from '../errors/input-error';
import { printable } from '../errors/text';
import type { Stage } from './aggregate';
import { PartsObject, type Omits } from './parts-object';

export interface Computation {
  readonly name: string;
  readonly compute: (parts: never, context: Context) => unknown;
}

/** What `stagesOf` needs to know of a model or an `objectOf`. */
export interface Computing {
  readonly entries: ReadonlyMap<string, unknown>;
  /** The `check` of each class in the hierarchy, starting with the base class. */
  readonly checks: readonly Run[];
  /** The computations of each class in the hierarchy, starting with the base class. */
  readonly computations: readonly (readonly Computation[])[];
  /** The names that a parent model declares as entries, and that a subclass redeclares as computed values. */
  readonly replacedEntries: readonly string[];
}

/**
 * Returns a stage for each check, followed by a stage for the computations of each class in the hierarchy.
 *
 * @param names The names of all properties, in the order of the array of products.
 */
export function stagesOf(object: Computing, names: readonly string[], omits: Omits): Stage[] {
  const positions = new Map(names.map((name, index) => [name, index]));
  const positionOf = (name: string): number => positions.get(name) ?? 0;
  const known = new Set(object.entries.keys());
  const visibleParts = (): VisibleParts =>
    new VisibleParts(
      [...known],
      omits,
      [...known].map(positionOf),
      object.replacedEntries.filter((name) => !known.has(name)),
    );

  const stages = object.checks.map((check) => checkStage(check, visibleParts()));
  for (const layer of object.computations) {
    const runs = layer.map(({ name, compute }) => computationRun(`computing ${printable(name)}`, compute));
    stages.push(
      new ComputedStage(
        visibleParts(),
        runs,
        layer.map(({ name }) => positionOf(name)),
      ),
    );
    for (const { name } of layer) known.add(name);
  }
  return stages;
}

/**
 * The properties that one stage's functions can read: the entries, and the values that earlier stages have computed. A
 * stage's own results are not included, so the computations of one stage cannot see each other's results.
 */
class VisibleParts extends PartsObject {
  /**
   * @param pending The parent's entries that a subclass replaces with computed values, which do not exist yet at this
   *   stage.
   */
  constructor(
    names: readonly string[],
    omits: Omits,
    indexes: readonly number[],
    readonly pending: readonly string[],
  ) {
    super(names, omits, indexes);
  }

  /** Returns the object of parts, in which reading a `pending` entry throws. */
  guardedFrom(products: readonly unknown[]): Record<string, unknown> {
    const parts = this.from(products);
    // A parent's `check` or computation may read one of these entries, because the parent's types say that it exists.
    // Throw a clear error, instead of silently giving `undefined`.
    for (let index = 0; index < this.pending.length; index++) {
      const name = this.pending[index] ?? '';
      const get = (): never => {
        throw new Error(
          `${printable(name)} is read before the subclass has computed it. Keep it as an entry, or move the code that reads it`,
        );
      };
      Object.defineProperty(parts, name, { get });
    }
    return parts;
  }
}

/**
 * Returns the stage that runs a `check`. The check may modify the object of parts that it receives, so the stage then
 * copies that object's values back to the array of products.
 */
function checkStage(check: Run, visible: VisibleParts): Stage {
  return {
    run(products, context) {
      const parts = visible.guardedFrom(products);
      return andThen(check(parts, context), () => {
        visible.names.forEach((name, index) => {
          products[index] = Object.hasOwn(parts, name) ? parts[name] : visible.omits?.value;
        });
        // The check may have aborted the build without throwing. If so, return that failure, so that no later stage
        // runs.
        return context.state.stopped;
      });
    },
  };
}

/** Runs the computations of one `model()` call concurrently. */
export class ComputedStage implements Stage {
  /** @param positions For each computation, the index in the array of products at which its result is stored. */
  constructor(
    readonly visible: VisibleParts,
    readonly runs: readonly Run[],
    readonly positions: readonly number[],
  ) {}

  run(products: unknown[], context: Context): unknown {
    const parts = this.visible.guardedFrom(products);
    for (let index = 0; index < this.runs.length; index++) {
      const outcome = this.runs[index]?.(parts, context);
      this.store(products, index, outcome);
      if (outcome instanceof NoProduct) return this.resume(products, index, parts, context);
    }
    return undefined;
  }

  /** Runs the other computations after the computation at `last` has failed or is pending. */
  resume(products: unknown[], last: number, parts: object, context: Context): unknown {
    const outcomes = this.positions.map((position) => products[position]);
    const gathered = gather(context, outcomes, last, false, (index) => this.runs[index]?.(parts, context));
    return andThen(gathered, (values: unknown[]) => {
      values.forEach((value, index) => {
        this.store(products, index, value);
      });
    });
  }

  private store(products: unknown[], index: number, value: unknown): void {
    products[this.positions[index] ?? 0] = value === undefined ? this.visible.omits?.value : value;
  }
}

/**
 * Wraps one of the user's `computed` functions. If the function returns an `InputError`, the error is treated as if it
 * were thrown, as in `check`, and does not become the property's value.
 */
function computationRun(label: string, compute: Computation['compute']): Run {
  const run = callback(label, compute);
  return (parts, context) => {
    const outcome = run(parts, context);
    if (typeof outcome !== 'object') return outcome;
    return andThen(outcome, (value: unknown) =>
      value instanceof InputError ? context.caught(value, label) : value,
    );
  };
}
