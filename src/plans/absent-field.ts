import type { Token } from '../core/types';
import { propertyOf } from '../core/values';
import { adviceFor } from '../engine/advice';
import type { Context } from '../engine/context';
import { valueAt } from '../engine/input-access';
import { Failure, NoProduct, whenSettled } from '../engine/outcome';
import type { Plan, Planner } from '../engine/plan';
import { literalOf } from '../errors/messages';
import { neededBy } from '../queries/receivers';

export const READ_SAME_INPUT = 'If this entry should read the same input as its object, write field([], …)';

/**
 * The plan for a field that is absent from the input. If the field's token needs a value, as a class does, this plan
 * reports the field as missing. Otherwise it runs the token's plan with `undefined`.
 */
export class AbsentField implements Plan {
  private readonly isNeeded: boolean;

  /**
   * @param adviseOnAbsent Returns advice to add to the error. It is set only for an entry (a property of a model or an
   *   `objectOf`) with no explicit `field()`. The user may have wanted such an entry to read its object's whole input,
   *   which is written `field([], …)`.
   */
  constructor(
    private readonly plan: Plan,
    token: Token,
    planner: Planner,
    readonly adviseOnAbsent?: Plan['adviseOnAbsent'],
  ) {
    const needed = neededBy(token, planner);
    // If the class has no factory, the program is at fault and not the input. So do not report a missing field, and let
    // the class's own plan report the missing factory.
    this.isNeeded = !!needed && planner.resolve(needed).definition.kind !== 'missing';
  }

  run(input: unknown, context: Context): unknown {
    if (this.isNeeded) {
      const fix = nestedFieldAdvice(context) ?? adviceFor(undefined, context);
      return context.refuse({ reason: 'missing' }, `the field is missing${fix ? `. ${fix}` : ''}`);
    }
    const outcome = this.plan.run(input, context);
    return this.adviseOnAbsent && outcome instanceof NoProduct
      ? whenSettled(outcome, adviseOnTypeError)
      : outcome;
  }
}

/**
 * Adds advice to a `TypeError` about `undefined`. The likely cause is a user's function that expected the whole object,
 * but received the absent field and read a property of `undefined`.
 */
function adviseOnTypeError(outcome: unknown): unknown {
  const issues = outcome instanceof Failure ? outcome.issues : [];
  const [first] = issues;
  if (
    first?.code !== 'FACTORY_FAILED' ||
    !/\bundefined\b/.test(first.message) ||
    propertyOf(first.cause, 'name') !== 'TypeError'
  )
    return outcome;
  return new Failure([
    { ...first, message: `${first.message}. The field is absent. ${READ_SAME_INPUT}` },
    ...issues.slice(1),
  ]);
}

/**
 * Returns advice if an absent field's name looks like a path, such as `repo.name` or `tags[0]`, and the input has a
 * value at that path. `field` treats a string as a single key, so the user probably meant `field(['repo', 'name'], …)`.
 */
function nestedFieldAdvice({ at, parent }: Context): string | undefined {
  if (typeof at !== 'string' || !/[.[]/.test(at)) return undefined;
  const steps = at
    .split(/[.[\]]+/)
    .filter(Boolean)
    .map((step) => (/^\d+$/.test(step) ? Number(step) : step));
  if (!steps.length || valueAt(parent?.input, steps) === undefined) return undefined;
  return `To read a nested field, give an array of steps: field(${literalOf(steps)}, …)`;
}

/** Returns whether a context belongs to an absent field, either directly or through wrappers such as `attempt`. */
export function isAbsentField(context: Context): boolean {
  let here: Context | undefined = context;
  while (here && here.plan === undefined && here.at === undefined) here = here.parent;
  return here?.plan instanceof AbsentField;
}
