import { isReference } from '../../core/values';
import type { Closable } from './closer';

/** The option `dispose` of a registration, with the name of the registered token. */
export interface Disposer {
  readonly name: string;
  readonly dispose: (product: never) => unknown;
}

/** A product that a scope has to dispose. */
export class OwnedProduct implements Closable {
  /** How many builds have returned the product, or may yet return it. A factory may return one object many times. */
  holders = 0;

  constructor(
    readonly product: unknown,
    private readonly disposer: Disposer,
  ) {}

  get name(): string {
    return this.disposer.name;
  }

  /** Identifies the product. Two equal primitives are separate products, so each is identified by its record. */
  get key(): unknown {
    return isReference(this.product) ? this.product : this;
  }

  dispose(): unknown {
    const { dispose } = this.disposer;
    return dispose(this.product as never);
  }
}
