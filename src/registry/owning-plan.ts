import { nameOf } from '../core/inspect';
import type { Token } from '../core/types';
import { isReference, isThenable } from '../core/values';
import type { Context } from '../engine/context';
import { Failure, NoProduct, Unclaimed, whenSettled } from '../engine/outcome';
import { BuildProducts, type Share } from '../engine/ownership/build-products';
import type { Disposer } from '../engine/ownership/product';
import type { Plan, Planner } from '../engine/plan';
import { DISPOSED } from '../errors/messages';
import { suppliersOf } from '../queries/suppliers';

/** The plan of a registration with the option `dispose`. It runs `source`, and gives the product to the building scope. */
export class OwningPlan implements Plan, Disposer {
  readonly name: string;
  #suppliers: ReadonlySet<Token> | undefined;

  constructor(
    private readonly planner: Planner,
    private readonly token: Token,
    private readonly source: Plan,
    readonly dispose: Disposer['dispose'],
    private readonly ownsParts: boolean,
  ) {
    this.name = nameOf(token);
  }

  run(input: unknown, outer: Context): unknown {
    const build = outer.state.outermost;
    const products = (build.products ??= new BuildProducts(outer.scope.ownership, build));
    // The arguments of a `construct` share one context, so only a new context tells this product's parts from siblings.
    const context = this.ownsParts ? outer.inside(undefined, input) : outer;
    const first = products.all.length;
    const outcome = this.source.run(input, context);
    return outcome instanceof NoProduct
      ? this.#ownLater(outcome, products, first, context)
      : this.#own(outcome, products, first, context, false);
  }

  #ownLater(outcome: NoProduct, products: BuildProducts, first: number, context: Context): unknown {
    if (outcome instanceof Failure && !(outcome instanceof Unclaimed)) return outcome;
    const endTask = products.ownership.addTask(this.name);
    const own = (product: unknown, isLost: boolean): unknown => {
      endTask();
      return this.#own(product, products, first, context, isLost);
    };
    return whenSettled(outcome, (settled) => {
      if (!(settled instanceof Failure)) return own(settled, false);
      if (!(settled instanceof Unclaimed)) endTask();
      else if (isThenable(settled.product)) settled.product.then((product) => own(product, true), endTask);
      else own(settled.product, true);
      return settled.withoutProduct;
    });
  }

  /** @param first The number of shares that the build had before `source` ran. */
  #own(product: unknown, products: BuildProducts, first: number, context: Context, isLost: boolean): unknown {
    const { disposed } = context.scope;
    if (this.ownsParts) products.handOver(products.inside(context, first));
    if (this.ownsParts || !this.#isOwnedInside(product, products, first, context))
      products.add(
        product,
        this.token,
        this,
        context,
        isLost || disposed || !!context.state.outermost.stopped,
      );
    return disposed && !isLost ? context.fail('DISPOSED', DISPOSED) : product;
  }

  /** Returns whether a registration inside this one already disposes the product, as a variant does inside its family. */
  #isOwnedInside(product: unknown, products: BuildProducts, first: number, context: Context): boolean {
    const isObject = isReference(product);
    if (isObject && products.wrapped?.has(product)) return true;
    // The scope itself recognizes an object that it holds, and forgets the object only by disposing it.
    if (isObject && !products.hasReleased && !context.scope.disposed) return false;
    // Equal primitives, such as two handles, are one product only if this token passes the inner token's product on.
    const isSame = ({ owned, token }: Share): boolean =>
      Object.is(owned.product, product) &&
      (isObject || (this.#suppliers ??= suppliersOf(this.token, this.planner)).has(token));
    return products.inside(context, first).some(isSame);
  }
}
