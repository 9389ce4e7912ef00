import { hasFact } from '../core/kinds';
import type { Token } from '../core/types';
import type { Context } from '../engine/context';
import { LazyPlan } from '../engine/lazy-plan';
import type { Copy, Plan, Planner, Run } from '../engine/plan';
import { takesNull } from '../queries/receivers';

/** The plan of `optional` and `withDefault`. */
export class Fallback implements Plan {
  readonly copy: Copy | undefined;
  private takesNull: boolean | undefined;

  /**
   * @param fallback Returns the default for an absent value. `optional` passes `undefined` here, so an absent value
   *   builds to `undefined`.
   */
  constructor(
    readonly inner: Plan,
    private readonly token: Token,
    private readonly planner: Planner,
    readonly fallback: Run | undefined,
  ) {
    const { definition } = planner.resolve(token);
    const own = hasFact(definition, 'isCollection') && inner instanceof LazyPlan ? inner.inner : undefined;
    this.copy = typeof own === 'object' ? own.copy : undefined;
  }

  run(input: unknown, context: Context): unknown {
    const given =
      input === null ? (this.takesNull ??= takesNull(this.token, this.planner)) : input !== undefined;
    return given ? this.inner.run(input, context) : this.fallback?.(input, context);
  }
}
