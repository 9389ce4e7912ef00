import type { Copy, Plan, Run } from './plan';

/** Gives what `plan` is to run for `inner`. It may set `plan.run` to something faster later. */
export type Optimizer = (inner: Plan, plan: LazyPlan) => Run;

let optimize: Optimizer = runOf;

export function setOptimizer(optimizer: Optimizer): void {
  optimize = optimizer;
}

/** A plan that is prepared when it first runs. So a token may contain itself, and what no input needs is free. */
export class LazyPlan implements Plan {
  run: Run;
  copy: Copy | undefined = undefined;
  #inner: Run | Plan | undefined;

  /** @param prepare Gives a function, or a plan if `factory-registry/compile` is to see how it is made up. */
  constructor(private readonly prepare: () => Run | Plan) {
    this.run = (input, context) => {
      const { inner } = this;
      this.run = typeof inner === 'function' ? inner : optimize(inner, this);
      return this.run(input, context);
    };
  }

  get inner(): Run | Plan {
    if (this.#inner === undefined) {
      this.#inner = this.prepare();
      if (typeof this.#inner !== 'function') this.copy = this.#inner.copy;
    }
    return this.#inner;
  }
}

export function runOf(plan: Plan): Run {
  return plan instanceof LazyPlan ? (input, context) => plan.run(input, context) : plan.run.bind(plan);
}
