// A mistake in how tokens are combined can look like invalid input. For example, `optional(field('age', Number))` still
// fails when `age` is absent, because `optional` belongs inside `field`. When the token definitions reveal such a
// mistake, the message gets advice that names the fix.
import { isObject } from '../core/values';
import type { Context } from './context';
import type { Plan } from './plan';

export interface Advice {
  /** Advice to show if the token's input itself has the wrong type, rather than one of the input's fields. */
  readonly whole?: string;
  /** Advice to show if the field that the token reads is absent. */
  readonly absent?: string | undefined;
  /** Advice to show if the field that the token reads is `null`. */
  readonly null?: string;
}

/**
 * Attaches advice to a plan. The wrapper records itself in the context, where `adviceFor` finds it if the plan fails.
 * The advice is used only if the input is an object.
 */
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
  // A wrapper such as `attempt` adds a context without increasing the depth, so one field can have several contexts.
  // Walk up to the outermost context at this depth, which holds the field's plan.
  let field = context;
  while (field.parent?.depth === context.depth) field = field.parent;
  const forEntry = field.plan?.adviseOnAbsent?.(field.parent?.input);
  if (forEntry) return forEntry;
  let above = context.parent;
  while (above && !above.plan) above = above.parent;
  return above?.plan instanceof Advised ? above.plan.advice[input === null ? 'null' : 'absent'] : undefined;
}
