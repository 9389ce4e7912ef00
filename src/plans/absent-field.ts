import type { Token } from '../core/types';
import { adviceFor } from '../engine/advice';
import type { Context } from '../engine/context';
import { valueAt } from '../engine/input-access';
import type { Plan, Planner } from '../engine/plan';
import { literalOf } from '../errors/wording';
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
    const fix = stepsMeant(context) ?? adviceFor(undefined, context);
    return context.refuse({ reason: 'missing' }, `the field is missing${fix ? `. ${fix}` : ''}`);
  }
}

/** The advice for a name such as `repo.name` or `tags[0]`, if the input has a value at those steps. */
function stepsMeant({ at, parent }: Context): string | undefined {
  if (typeof at !== 'string' || !/[.[]/.test(at)) return undefined;
  const steps = at
    .split(/[.[\]]+/)
    .filter(Boolean)
    .map((step) => (/^\d+$/.test(step) ? Number(step) : step));
  if (!steps.length || valueAt(parent?.input, steps) === undefined) return undefined;
  return `To read a nested field, give an array of steps: field(${literalOf(steps)}, …)`;
}

/** Whether a context is that of an absent field, or only wraps that. */
export function isAbsentField(context: Context): boolean {
  let here: Context | undefined = context;
  while (here && here.plan === undefined && here.at === undefined) here = here.parent;
  return here?.plan instanceof AbsentField;
}
