// A token that is wired wrongly can fail in a way that looks like bad input. When the definitions reveal such a
// mistake, the message gets advice that names the fix.
import { isObject } from '../core/values';
import type { Context } from './context';
import type { Plan } from './plan';

export interface Advice {
  /** Advice for an input that has the wrong type as a whole. */
  readonly whole?: string;
  /** Advice for an absent field of the input. `null` is the advice for a field whose value is null. */
  readonly absent?: string | undefined;
  readonly null?: string;
}

/** Wraps a plan so that issues inside it can find the advice. The advice applies only if the input is an object. */
export class Advised implements Plan {
  constructor(
    private readonly plan: Plan,
    readonly advice: Advice,
  ) {}

  run(input: unknown, context: Context): unknown {
    return this.plan.run(input, isObject(input) ? context.marked(this, input) : context);
  }
}

export function adviceFor(input: unknown, context: Context): string | undefined {
  if (context.plan instanceof Advised) return context.plan.advice.whole;
  if (input !== undefined && input !== null) return undefined;
  // Nested contexts for the same field have the same depth. The outermost of these is the field's own context.
  let field = context;
  while (field.parent?.depth === context.depth) field = field.parent;
  const forEntry = field.plan?.adviseOnAbsent?.(field.parent?.input);
  if (forEntry) return forEntry;
  let above = context.parent;
  while (above && !above.plan) above = above.parent;
  return above?.plan instanceof Advised ? above.plan.advice[input === null ? 'null' : 'absent'] : undefined;
}
