import { runOf, type Optimizer } from '../engine/lazy-plan';
import type { Run } from '../engine/plan';
import { Code, ofContext } from './code';
import { templateFor, type Template } from './templates';

/** Generated code needs more stack than the plan itself, so parts below this depth do without it. */
const MAX_DEPTH = 16;
/** A scope with registrations of its own has its own plans, which end with it. Only long use repays their code. */
const SCOPE_PATIENCE = 250;

/** Generates the code of a plan once that has run `threshold` times. */
export function compilingAfter(threshold: number): Optimizer {
  let allowed = true;

  function generate(template: Template, renew: () => void, deep: Run): Run | undefined {
    try {
      const code = new Code();
      const guard = `if (${ofContext('depth')} > ${MAX_DEPTH}) return ${code.constant(deep)}(input, context);`;
      return code.toRun(guard + template(code, renew));
    } catch (thrown) {
      // That would be a fault of a template. Anything else is a refusal, or a stack that is all but used up.
      if (thrown instanceof SyntaxError) throw thrown;
      // A content security policy reports each refusal, so one is enough.
      allowed = thrown instanceof RangeError;
      return undefined;
    }
  }

  return (inner, plan) => {
    const general = runOf(inner);
    const template = templateFor(inner);
    if (!template) return general;

    // While this runs, the levels below it go straight to the plan, and so use no more stack than by default.
    const deep: Run = (input, context) => {
      const { run } = plan;
      plan.run = general;
      try {
        return general(input, context);
      } finally {
        plan.run = run;
      }
    };
    let runs = 0;
    const counting: Run = (input, context) => {
      if (context.depth > MAX_DEPTH) return deep(input, context);
      if (runs++ < threshold || (runs <= threshold * SCOPE_PATIENCE && context.scope.planner.ofScope))
        return general(input, context);
      runs = 0;
      plan.run = (allowed ? generate(template, () => (plan.run = counting), deep) : undefined) ?? general;
      return plan.run(input, context);
    };
    return counting;
  };
}
