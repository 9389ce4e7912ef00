import { nameOf } from '../core/inspect';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import type { Plan, Planner } from '../engine/plan';
import { neededBy } from '../readers/receivers';

/** The plan of a field that is absent. It refuses that if a class needs the field, and else runs the token's plan. */
export class AbsentField implements Plan {
  private readonly needed: Token | undefined;

  constructor(
    private readonly plan: Plan,
    token: Token,
    planner: Planner,
  ) {
    const needed = neededBy(token, planner);
    // A class with no factory is the program's fault, and its plan says so.
    this.needed = needed && planner.resolve(needed).definition.kind !== 'missing' ? needed : undefined;
  }

  run(input: unknown, context: Context): unknown {
    const { needed } = this;
    if (!needed) return this.plan.run(input, context);
    return context.refuse({ reason: 'missing' }, `the field is missing, and ${nameOf(needed)} needs it`);
  }
}

/** Whether a context is that of an absent field, or only wraps that. */
export function isAbsentField(context: Context): boolean {
  let here: Context | undefined = context;
  while (here && here.plan === undefined && here.at === undefined) here = here.parent;
  return here?.plan instanceof AbsentField;
}
