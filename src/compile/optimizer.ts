import { runOf, type Optimizer } from '../engine/lazy-plan';
import type { Run } from '../engine/plan';
import { Code, ofContext } from './code';
import { templateFor, type Template } from './templates';

/** Values that are nested deeper than this are built without generated code, because that code uses more stack. */
const MAX_DEPTH = 16;
/**
 * A child scope with its own registrations compiles a plan only after this many times the usual number of runs. The
 * plans of such a scope are discarded with the scope, so compiling them pays off only if the scope is used heavily.
 */
const SCOPE_THRESHOLD_FACTOR = 250;

/** Returns an optimizer that compiles a plan after the plan has run `threshold` times. */
export function compilingAfter(threshold: number): Optimizer {
  let allowed = true;

  function generate(template: Template, regenerate: () => void, runDeep: Run): Run | undefined {
    try {
      const code = new Code();
      const guard = `if (${ofContext('depth')} > ${MAX_DEPTH}) return ${code.constant(runDeep)}(input, context);`;
      return code.toRun(guard + template(code, regenerate));
    } catch (thrown) {
      // A `SyntaxError` is a bug in a template. Any other error means that the runtime forbids code generation, or that
      // the stack is nearly full.
      if (thrown instanceof SyntaxError) throw thrown;
      // Try again later only after a stack overflow (a `RangeError`). If code generation is forbidden, stop for good,
      // because a content security policy would report a violation for every further attempt.
      allowed = thrown instanceof RangeError;
      return undefined;
    }
  }

  return (inner, plan) => {
    const uncompiled = runOf(inner);
    const template = templateFor(inner);
    if (!template) return uncompiled;

    // Runs the plan without generated code, for input that is deeper than `MAX_DEPTH`. It swaps `plan.run` during the
    // call, so that recursive calls go straight to the uncompiled plan. Deep input then uses no more stack than it
    // would without `compile`.
    const runDeep: Run = (input, context) => {
      const { run } = plan;
      plan.run = uncompiled;
      try {
        return uncompiled(input, context);
      } finally {
        plan.run = run;
      }
    };
    let runs = 0;
    const counting: Run = (input, context) => {
      if (context.depth > MAX_DEPTH) return runDeep(input, context);
      if (runs++ < threshold || (runs <= threshold * SCOPE_THRESHOLD_FACTOR && context.scope.planner.ofScope))
        return uncompiled(input, context);
      runs = 0;
      plan.run =
        (allowed ? generate(template, () => (plan.run = counting), runDeep) : undefined) ?? uncompiled;
      return plan.run(input, context);
    };
    return counting;
  };
}
