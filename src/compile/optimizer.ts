import { runOf, type Optimizer } from '../engine/lazy-plan';
import type { Run } from '../engine/plan';
import { Code } from './code';
import { templateFor, type Template } from './templates';

/** Generates the code of a plan once that has run `threshold` times. */
export function compilingAfter(threshold: number): Optimizer {
  let allowed = true;

  function generate(template: Template, renew: () => void): Run | undefined {
    try {
      const code = new Code();
      return code.toRun(template(code, renew));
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
    let runs = 0;
    const counting: Run = (input, context) => {
      if (runs++ < threshold) return general(input, context);
      runs = 0;
      plan.run = (allowed ? generate(template, () => (plan.run = counting)) : undefined) ?? general;
      return plan.run(input, context);
    };
    return counting;
  };
}
