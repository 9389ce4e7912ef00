// A token that is put together wrongly may look like bad input. Where the wiring shows that, the issue names the fix.
import { isObject } from '../core/values';
import type { Context } from './context';
import type { Plan } from './plan';

export interface Advice {
  /** For the input itself, if it is of the wrong type. */
  readonly whole?: string;
  /** For a field of the input that is absent, and for one that is null. */
  readonly absent?: string | undefined;
  readonly null?: string;
}

/** Runs a plan in a context that holds the advice. It concerns only an input that has fields. */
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
  // The contexts of one level have the same depth, and the outermost of them is the context of the field.
  let field = context;
  while (field.parent?.depth === context.depth) field = field.parent;
  const forEntry = field.plan?.adviseOnAbsent?.(field.parent?.input);
  if (forEntry) return forEntry;
  let above = context.parent;
  while (above && !above.plan) above = above.parent;
  return above?.plan instanceof Advised ? above.plan.advice[input === null ? 'null' : 'absent'] : undefined;
}
