import { enclosing, stepsOf, type Place } from '../engine/place';

/** One place of the input: the items that are there, and the places below it by their rank. */
interface Branch<T> {
  readonly items: T[];
  below?: Map<number, Branch<T>>;
}

/**
 * Orders items as the input has their places, which in an async build is not the order in which they were built.
 * They go into a tree of the input's shape, so that depth costs once and not for each item.
 */
export function inInputOrder<T>(items: Iterable<T>, placeOf: (item: T) => Place): T[] {
  const root: Branch<T> = { items: [] };
  const branches = new Map<Place, Branch<T>>();
  const rankOf = ranking();

  for (const item of items) {
    const way: Place[] = [];
    let known: Place | undefined = placeOf(item);
    for (; known && !branches.has(known); known = enclosing(known)) way.push(known);
    let branch = (known && branches.get(known)) ?? root;
    for (let place = way.pop(); place; place = way.pop()) {
      for (const step of stepsOf(place)) {
        const rank = typeof step === 'number' ? step : rankOf(step, enclosing(place)?.input);
        const below = (branch.below ??= new Map<number, Branch<T>>());
        below.set(rank, (branch = below.get(rank) ?? { items: [] }));
      }
      if (way.length) branches.set(place, branch);
    }
    branch.items.push(item);
  }

  const ordered: T[] = [];
  for (let stack = [root], branch = stack.pop(); branch; branch = stack.pop()) {
    for (const item of branch.items) ordered.push(item);
    for (const [, next] of [...(branch.below ?? [])].sort(([a], [b]) => b - a)) stack.push(next);
  }
  return ordered;
}

/** Gives the rank of a name among the keys of its object. */
function ranking(): (name: string, input: unknown) => number {
  const known = new Map<unknown, Map<unknown, number>>();
  return (name, input) => {
    let ranks = known.get(input);
    if (!ranks) {
      const keys: unknown[] = input instanceof Map ? [...input.keys()] : Object.keys(input ?? {});
      // Only a large dictionary is worth remembering.
      if (keys.length < 20) return keys.indexOf(name);
      known.set(input, (ranks = new Map(keys.map((key, rank) => [key, rank]))));
    }
    return ranks.get(name) ?? -1;
  };
}
