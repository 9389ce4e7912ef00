import type { Plan, Run } from './context';

/** A plan that is prepared when it first runs. So a token may contain itself, and what no input needs is free. */
export class LazyPlan implements Plan {
  run: Run;

  constructor(
    prepare: () => Run,
    readonly primitive?: string,
  ) {
    this.run = (input, context) => (this.run = prepare())(input, context);
  }
}

export function runOf(plan: Plan): Run {
  return (input, context) => plan.run(input, context);
}
