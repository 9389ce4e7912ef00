import type { Token } from '../core/types';
import type { Copy, Plan, Run } from './plan';

/**
 * Returns the function to use as `plan.run`. Called on the first run of the lazy `plan`, with the `inner` plan that was
 * just prepared. `factory-registry/compile` installs an `Optimizer` that later replaces `plan.run` with generated code.
 */
export type Optimizer = (inner: Plan, plan: LazyPlan) => Run;

let optimize: Optimizer = runOf;

export function setOptimizer(optimizer: Optimizer): void {
  optimize = optimizer;
}

/**
 * A plan that is prepared on its first run. A recursive token, such as a tree node with a list of nodes, can therefore
 * refer to its own plan without endless recursion. A plan that never runs is never prepared.
 */
export class LazyPlan implements Plan {
  run: Run;
  copy: Copy | undefined = undefined;
  #inner: Run | Plan | undefined;

  /** @param prepare Returns a function, or a plan whose structure `factory-registry/compile` can inspect. */
  constructor(
    private readonly prepare: () => Run | Plan,
    readonly madeFor?: Token,
  ) {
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
