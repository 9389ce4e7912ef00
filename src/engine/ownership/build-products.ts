import { cached } from '../../core/cached';
import type { Token } from '../../core/types';
import { onAbort } from '../async/abort';
import { hasFailed } from '../discarded';
import { enclosing, type Place } from '../place';
import type { Ownership } from './ownership';
import type { Disposer, OwnedProduct } from './product';

/** Records that a build holds a product of its scope. Several builds may hold the same product. */
export interface Share {
  readonly owned: OwnedProduct;
  /** The registered token that made the product. */
  readonly token: Token;
  readonly place: Place;
  /** The position among the build's shares. */
  readonly index: number;
  isReleased: boolean;
}

/** The products of one build that must be disposed if the build, or the part that made them, fails. */
export class BuildProducts {
  /** The shares, oldest first. */
  readonly all: Share[] = [];
  /** Maps the product of a wrapper to the share of the product inside the wrapper. */
  wrapped: Map<unknown, Share> | undefined;
  /** Whether the build has disposed any product. */
  hasReleased = false;
  /** The shares at each place, or at any depth inside that place. Most builds never ask, so it is filled on demand. */
  #byPlace: Map<Place, Share[]> | undefined;
  #indexed = 0;
  readonly #disposals: Promise<void>[] = [];

  constructor(
    readonly ownership: Ownership,
    private readonly build: { readonly hasFailedParts: boolean },
  ) {}

  /** Gives a product to the scope. The product is disposed at once if it `isLost`, or a part around it has failed. */
  add(product: unknown, token: Token, disposer: Disposer, place: Place, isLost: boolean): void {
    const owned = this.ownership.hold(product, disposer);
    const share = { owned, token, place, index: this.all.length, isReleased: false };
    this.all.push(share);
    if (isLost || (this.build.hasFailedParts && placesAround(place).some(hasFailed)))
      void this.#release([share]);
  }

  /** Returns the shares that were taken inside a place, from the position `first` on. */
  inside(place: Place, first = 0): Share[] {
    if (first === this.all.length) return [];
    const byPlace = (this.#byPlace ??= new Map<Place, Share[]>());
    for (const share of this.all.slice(this.#indexed))
      for (const each of placesAround(share.place)) cached(byPlace, each, (): Share[] => []).push(share);
    this.#indexed = this.all.length;
    return byPlace.get(place)?.filter(({ index }) => index >= first) ?? [];
  }

  /** Takes products away from the build and the scope, for a new owner. Returns those that were not yet disposed. */
  handOver(shares: readonly Share[]): OwnedProduct[] {
    return this.ownership.disown(takeHeld(shares));
  }

  /** Disposes the products of a part that has failed. Returns a promise if a disposer is async. */
  releaseInside(place: Place): Promise<void> | undefined {
    return this.#release(this.inside(place));
  }

  releaseAll(): void {
    void this.#release(this.all);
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
    const unused = takeHeld(shares).filter((owned) => --owned.holders === 0);
    if (!unused.length) return undefined;
    this.hasReleased = true;
    const disposal = this.ownership.disposeNow(this.ownership.disown(unused).reverse());
    if (disposal) this.#disposals.push(disposal);
    return disposal;
  }
}

/** Marks the shares as released, and returns the products of those that were not yet. */
function takeHeld(shares: readonly Share[]): OwnedProduct[] {
  const held = shares.filter(({ isReleased }) => !isReleased);
  for (const share of held) share.isReleased = true;
  return held.map(({ owned }) => owned);
}

/** Returns a place and the places that enclose it. Several parts share an `inherited` field, so that is in none of them. */
function placesAround(place: Place): Place[] {
  const places = [];
  for (let here: Place | undefined = place; here; here = enclosing(here)) places.push(here);
  return places;
}
