import type { Plan, Run } from './context';

/** A composite's rule: a function, or an object if `factory-registry/compile` is to see how it is made up. */
export type Rule = Run | Plan;

/** A plan that is prepared when it first runs. So a token may contain itself, and what no input needs is free. */
export class LazyPlan implements Plan {
  run: Run;

  constructor(
    prepare: () => Rule,
    readonly primitive?: string,
  ) {
    this.run = (input, context) => (this.run = runOf(prepare()))(input, context);
  }
}

export function runOf(rule: Rule): Run {
  if (typeof rule === 'function') return rule;
  return rule instanceof LazyPlan ? (input, context) => rule.run(input, context) : rule.run.bind(rule);
}
