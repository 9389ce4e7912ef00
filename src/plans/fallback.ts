import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import type { Plan, Planner, Run } from '../engine/plan';
import { takesNull } from '../readers/receivers';

/** The plan of `optional` and `withDefault`. */
export class Fallback implements Plan {
  private takesNull: boolean | undefined;

  /** @param fallback Runs where there is no value. Without it the product is `undefined`. */
  constructor(
    readonly inner: Plan,
    private readonly token: Token,
    private readonly planner: Planner,
    readonly fallback: Run | undefined,
  ) {}

  run(input: unknown, context: Context): unknown {
    const given =
      input === null ? (this.takesNull ??= takesNull(this.token, this.planner)) : input !== undefined;
    return given ? this.inner.run(input, context) : this.fallback?.(input, context);
  }
}
