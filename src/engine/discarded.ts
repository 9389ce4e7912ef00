// The parts that have no share in a build's product, because their failure was caught or they never ended. The
// ids and references under them do not count.
import type { Place } from './place';

const discarded = new WeakSet<Place>();
const sharers = new WeakMap<Place, readonly Place[]>();

export function discard(place: Place): void {
  discarded.add(place);
}

export function restore(place: Place): void {
  discarded.delete(place);
}

/** Notes that several parts use the product of one place. It counts as long as any of them does. */
export function share(place: Place, users: readonly Place[]): void {
  sharers.set(place, users);
}

/** Gives a test of whether a place counts. It remembers the enclosing places, so that depth costs only once. */
export function countingTest(): (place: Place) => boolean {
  const known = new Map<Place, boolean>();
  const counts = (start: Place): boolean => {
    const way: Place[] = [];
    let result: boolean | undefined;
    for (let place: Place | undefined = start; place && result === undefined; place = place.parent) {
      result = known.get(place) ?? (discarded.has(place) ? false : sharers.get(place)?.some(counts));
      way.push(place);
    }
    // Most places are leaves, or hold just a few. To remember those would cost more than it saves.
    for (const place of way.length > 4 ? way.slice(1) : way.slice(-1)) known.set(place, result ?? true);
    return result ?? true;
  };
  return counts;
}
