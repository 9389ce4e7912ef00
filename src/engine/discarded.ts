// Tracks the parts that do not contribute to a build's product, because their failure was caught or they never
// finished. Ids and references inside those parts are ignored when references are linked.
import type { Place } from './place';

const discarded = new WeakMap<Place, 'failed' | 'unfinished'>();
const sharers = new WeakMap<Place, readonly Place[]>();

export function discard(place: Place, reason: 'failed' | 'unfinished'): void {
  discarded.set(place, reason);
}

export function hasFailed(place: Place): boolean {
  return discarded.get(place) === 'failed';
}

export function restore(place: Place): void {
  discarded.delete(place);
}

/**
 * Records that the value built at `place` is shared by `users`, as when several parts read one `inherited` field. The
 * place counts as discarded only if all of its users are discarded.
 */
export function share(place: Place, users: readonly Place[]): void {
  sharers.set(place, users);
}

/**
 * Returns a function that checks whether a place contributes to the product, which means that neither the place nor an
 * ancestor is discarded. The function caches its results for ancestors, so that a deep chain is walked only once.
 */
export function countingTest(): (place: Place) => boolean {
  const known = new Map<Place, boolean>();
  const counts = (start: Place): boolean => {
    const way: Place[] = [];
    let result: boolean | undefined;
    for (let place: Place | undefined = start; place && result === undefined; place = place.parent) {
      result = known.get(place) ?? (discarded.has(place) ? false : sharers.get(place)?.some(counts));
      way.push(place);
    }
    // Cache only the places that later calls are likely to visit. After a long walk, that is every visited ancestor.
    // After a short walk, it is only the topmost place, because repeating a few steps is cheaper than caching them.
    for (const place of way.length > 4 ? way.slice(1) : way.slice(-1)) known.set(place, result ?? true);
    return result ?? true;
  };
  return counts;
}
