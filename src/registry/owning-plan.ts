import { Failure, Unclaimed, whenSettled } from '../engine/outcome';
import type { Context } from '../engine/context';
import type { Plan } from '../engine/plan';
import { BuildProducts } from '../engine/products/build-products';
import type { Disposer } from '../engine/products/scope-products';
import { DISPOSED } from '../errors/messages';

/** The plan of a registration with the option `dispose`. It runs `source`, and gives the product to the building scope. */
export class OwningPlan implements Plan {
  constructor(
    private readonly source: Plan,
    private readonly disposer: Disposer,
  ) {}

  run(input: unknown, context: Context): unknown {
    const { scope } = context;
    const build = context.state.outermost;
    const products = (build.products ??= new BuildProducts(scope.products));
    return whenSettled(this.source.run(input, context), (outcome) => {
      if (outcome instanceof Unclaimed) {
        Promise.resolve(outcome.product).then(
          (product) => {
            products.add(product, this.disposer, context, true);
          },
          () => undefined,
        );
      }
      if (outcome instanceof Failure) return outcome.withoutProduct;
      products.add(outcome, this.disposer, context, !!build.stopped || scope.disposed);
      return scope.disposed ? context.fail('DISPOSED', DISPOSED) : outcome;
    });
  }
}
