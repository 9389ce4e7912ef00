import { cached } from '../../core/cached';
import { onAbort } from '../async/abort';
import { hasFailed } from '../discarded';
import { enclosing, type Place } from '../place';
import type { Disposer, Owned, ScopeProducts } from './scope-products';

/** Records that a build holds a product of its scope. Several builds may hold the same product. */
interface Share {
  readonly owned: Owned;
  isReleased: boolean;
}

/** The products of one build that must be disposed if the build, or the part that made them, fails. */
export class BuildProducts {
  readonly #all: Share[] = [];
  /** The shares that were taken at each place, or at any depth inside that place. */
  readonly #byPlace = new Map<Place, Share[]>();
  readonly #disposals: Promise<void>[] = [];

  constructor(private readonly ofScope: ScopeProducts) {}

  /** Gives a product to the scope. The product is disposed at once if it `isLost`, or a part around it has failed. */
  add(product: unknown, disposer: Disposer, place: Place, isLost: boolean): void {
    // A family and its variant may both have the option, and the variant has then added the product already.
    if (this.#byPlace.get(place)?.some(({ owned }) => Object.is(owned.product, product))) return;
    const share = { owned: this.ofScope.hold(product, disposer), isReleased: false };
    this.#all.push(share);
    // Several parts share the product of an `inherited` field, so `enclosing` skips the part that asked for the field.
    for (let here: Place | undefined = place; here; here = enclosing(here)) {
      cached(this.#byPlace, here, (): Share[] => []).push(share);
      isLost ||= hasFailed(here);
    }
    if (isLost) void this.#release([share]);
  }

  /** Disposes the products of a part that has failed. Returns `undefined` if there are none. */
  releaseInside(place: Place): Promise<void> | undefined {
    return this.#release(this.#byPlace.get(place) ?? []);
  }

  releaseAll(): void {
    void this.#release(this.#all);
  }

  /** Calls `callback` once: when the disposals that have started are done, or else when the signal aborts. */
  afterDisposals(signal: AbortSignal | undefined, callback: () => void): void {
    let unwatch: (() => void) | undefined;
    const aborted = new Promise<void>((resolve) => (unwatch = signal && onAbort(signal, resolve)));
    void Promise.race([Promise.all(this.#disposals), aborted]).then(() => {
      unwatch?.();
      callback();
    });
  }

  #release(shares: readonly Share[]): Promise<void> | undefined {
    const held = shares.filter(({ isReleased }) => !isReleased);
    if (!held.length) return undefined;
    for (const share of held) share.isReleased = true;
    const disposal = this.ofScope.release(held.map(({ owned }) => owned));
    this.#disposals.push(disposal);
    return disposal;
  }
}
