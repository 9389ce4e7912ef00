// Tracks the parts that do not contribute to a build's product, because their failure was caught or they never
// finished. Ids and references inside those parts are ignored when references are linked.
import type { Place } from './place';

const discarded = new WeakSet<Place>();
const sharers = new WeakMap<Place, readonly Place[]>();

export function discard(place: Place): void {
  discarded.add(place);
}

export function restore(place: Place): void {
  discarded.delete(place);
}

/** Records that several parts use the product of `place`. The place is kept as long as any of those parts is kept. */
export function share(place: Place, users: readonly Place[]): void {
  sharers.set(place, users);
}

/**
 * Returns a function that checks whether a place contributes to the product. The function caches its results for
 * ancestors, so that a deep chain is walked only once.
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
    // Most places are leaves or have few descendants. Caching those would cost more than it saves.
    for (const place of way.length > 4 ? way.slice(1) : way.slice(-1)) known.set(place, result ?? true);
    return result ?? true;
  };
  return counts;
}
