import type { Plan, Run } from './plan';

/** A composite's rule: a function, or an object if `factory-registry/compile` is to see how it is made up. */
export type Rule = Run | Plan;

/** Gives what `plan` is to run for the rule. It may set `plan.run` to something faster later. */
export type Optimizer = (rule: Plan, plan: LazyPlan) => Run;

let optimize: Optimizer = runOf;

export function setOptimizer(optimizer: Optimizer): void {
  optimize = optimizer;
}

/** A plan that is prepared when it first runs. So a token may contain itself, and what no input needs is free. */
export class LazyPlan implements Plan {
  run: Run;
  #rule: Rule | undefined;

  constructor(private readonly prepare: () => Rule) {
    this.run = (input, context) => {
      const { rule } = this;
      this.run = typeof rule === 'function' ? rule : optimize(rule, this);
      return this.run(input, context);
    };
  }

  get rule(): Rule {
    return (this.#rule ??= this.prepare());
  }
}

export function runOf(plan: Plan): Run {
  return plan instanceof LazyPlan ? (input, context) => plan.run(input, context) : plan.run.bind(plan);
}
