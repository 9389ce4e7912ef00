import { DisposalReport } from '../../errors/disposal-report';

/** The option `dispose` of a registration, with the name of the registered token. */
export interface Disposer {
  readonly name: string;
  readonly dispose: (product: never) => unknown;
}

/** A product that a scope has to dispose. */
export interface Owned {
  readonly product: unknown;
  readonly disposer: Disposer;
  /** How many builds have returned the product, or may yet return it. A factory may return one object many times. */
  holders: number;
}

/** The products that one scope owns, because their registrations have the option `dispose`. */
export class ScopeProducts {
  readonly report = new DisposalReport();
  /** The products that are not disposed yet, oldest first. */
  readonly #owned = new Map<unknown, Owned>();
  readonly #running = new Set<Promise<void>>();

  /** Adds a holder of the product. The first holder's `disposer` is the one that is used. */
  hold(product: unknown, disposer: Disposer): Owned {
    const owned = this.#owned.get(product) ?? { product, disposer, holders: 0 };
    owned.holders++;
    this.#owned.set(keyOf(owned), owned);
    return owned;
  }

  /** Removes a holder of each product, and disposes the products that have no holder left. Never rejects. */
  release(products: readonly Owned[]): Promise<void> {
    return this.#dispose(products.filter((owned) => --owned.holders === 0));
  }

  /** Disposes every product, after the disposals that are already running. Never rejects. */
  async disposeAll(): Promise<void> {
    if (this.#running.size) await Promise.all(this.#running);
    void this.#dispose([...this.#owned.values()]);
    // A product that arrives in the meantime starts a disposal of its own.
    while (this.#running.size) await Promise.all(this.#running);
  }

  #dispose(products: readonly Owned[]): Promise<void> {
    const pending = products.filter((owned) => this.#isOwned(owned) && this.#owned.delete(keyOf(owned)));
    const disposal = this.#disposeInTurn(pending.reverse()).then(() => {
      this.#running.delete(disposal);
    });
    this.#running.add(disposal);
    return disposal;
  }

  #isOwned(owned: Owned): boolean {
    return this.#owned.get(keyOf(owned)) === owned;
  }

  /** Awaits only the async disposals, so that a synchronous build has disposed its products before it throws. */
  async #disposeInTurn(products: readonly Owned[]): Promise<void> {
    for (const { product, disposer } of products) {
      const { name, dispose } = disposer;
      const disposal = this.report.run(
        () => name,
        () => dispose(product as never),
      );
      if (disposal) await disposal;
    }
  }
}

/** Returns a product's key in `#owned`. Two equal primitives are separate products, so each is keyed by its record. */
function keyOf(owned: Owned): unknown {
  return Object(owned.product) === owned.product ? owned.product : owned;
}
