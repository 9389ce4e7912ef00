// The option `computed`: steps that add values to the object of parts before the constructor gets that object.
import { callback } from '../engine/call';
import type { Context } from '../engine/context';
import { gather } from '../engine/gather';
import { setKey } from '../engine/input-access';
import { andThen, NoProduct } from '../engine/outcome';
import type { Run } from '../engine/plan';
import { InputError } from '../errors/input-error';
import { printable } from '../errors/text';

export interface Computation {
  readonly name: string;
  readonly compute: (parts: never, context: Context) => unknown;
}

/** Returns the step that runs the computations of one `model()` call concurrently. */
export function runComputations(computations: readonly Computation[]): Run {
  const names = computations.map(({ name }) => name);
  const runs = computations.map(({ name, compute }) => runOne(`computing ${printable(name)}`, compute));

  // The values are stored only when all are there, so that no computation sees the result of another.
  function store(parts: Record<string, unknown>, values: readonly unknown[], context: Context): unknown {
    if (!Object.isExtensible(parts))
      return context.fail(
        'FACTORY_FAILED',
        'the computed values cannot be added to frozen parts. Freeze the finished object instead',
      );
    for (let index = 0; index < names.length; index++) {
      const name = names[index] ?? '';
      if (values[index] !== undefined || name in parts) setKey(parts, name, values[index]);
    }
    return undefined;
  }

  return (input, context) => {
    // A synchronous check may have aborted the build.
    if (context.state.stopped) return context.state.stopped;
    const parts = input as Record<string, unknown>;
    const values = new Array<unknown>(runs.length);
    for (let index = 0; index < runs.length; index++) {
      if ((values[index] = runs[index]?.(parts, context)) instanceof NoProduct) {
        const gathered = gather(context, values, index, false, (next) => runs[next]?.(parts, context));
        return andThen(gathered, (all: unknown[]) => store(parts, all, context));
      }
    }
    return store(parts, values, context);
  };
}

/** As in `check`, an `InputError` that is returned counts as thrown. It would otherwise become the value. */
function runOne(label: string, compute: Computation['compute']): Run {
  const run = callback(label, compute);
  return (parts, context) => {
    const outcome = run(parts, context);
    if (typeof outcome !== 'object') return outcome;
    return andThen(outcome, (value: unknown) =>
      value instanceof InputError ? context.caught(value, label) : value,
    );
  };
}

/**
 * Returns the step that guards a parent's entry which a subclass computes instead. The parent's functions run before
 * that value exists, and their types say that it does. Without the guard they would read `undefined` in silence.
 */
export function guardUntilComputed(name: string): Run {
  const message = `${printable(name)} is read before the subclass has computed it. Keep it as an entry, or move the code that reads it`;
  return (parts) => {
    Object.defineProperty(parts, name, {
      configurable: true,
      get() {
        throw new Error(message);
      },
      set(value: unknown) {
        Object.defineProperty(parts, name, { value, enumerable: true, writable: true });
      },
    });
  };
}
