import { runOf, type Optimizer } from '../engine/lazy-plan';
import type { Run } from '../engine/plan';
import { Code, ofContext } from './code';
import { templateFor, type Template } from './templates';

/** Parts that are nested deeper than this run uncompiled, because generated code uses more stack. */
const MAX_DEPTH = 16;
/**
 * Multiplies the threshold in a child scope with its own registrations. Such a scope's plans are discarded with the
 * scope, so compiling them pays off only after much longer use.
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
      // Retry only after a stack overflow, because a content security policy reports every refused attempt.
      allowed = thrown instanceof RangeError;
      return undefined;
    }
  }

  return (inner, plan) => {
    const uncompiled = runOf(inner);
    const template = templateFor(inner);
    if (!template) return uncompiled;

    // Runs the plan uncompiled. Recursive calls skip the optimizer's wrappers meanwhile, so deep input uses no more
    // stack than without `compile`.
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
