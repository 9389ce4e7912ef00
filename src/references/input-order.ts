import { enclosing, stepsOf, type Place } from '../engine/place';

/** A node in a tree that mirrors the input: the items at one location, and the child nodes by their position. */
interface Branch<T> {
  readonly items: T[];
  children?: Map<number, Branch<T>>;
}

/**
 * Sorts items by their location in the input. Sorting is needed because the parts of an async build finish in any
 * order.
 *
 * Comparing full paths would be slow for deep input. Instead, the items are inserted into a tree that mirrors the
 * input, so a path prefix that many items share is walked only once.
 */
export function inInputOrder<T>(items: Iterable<T>, placeOf: (item: T) => Place): T[] {
  const root: Branch<T> = { items: [] };
  const branches = new Map<Place, Branch<T>>();
  const rankOf = createKeyRanker();

  for (const item of items) {
    const unvisited: Place[] = [];
    let known: Place | undefined = placeOf(item);
    for (; known && !branches.has(known); known = enclosing(known)) unvisited.push(known);
    let branch = (known && branches.get(known)) ?? root;
    for (let place = unvisited.pop(); place; place = unvisited.pop()) {
      for (const step of stepsOf(place)) {
        const rank = typeof step === 'number' ? step : rankOf(step, enclosing(place)?.input);
        const children = (branch.children ??= new Map<number, Branch<T>>());
        children.set(rank, (branch = children.get(rank) ?? { items: [] }));
      }
      if (unvisited.length) branches.set(place, branch);
    }
    branch.items.push(item);
  }

  const ordered: T[] = [];
  for (let stack = [root], branch = stack.pop(); branch; branch = stack.pop()) {
    for (const item of branch.items) ordered.push(item);
    for (const [, next] of [...(branch.children ?? [])].sort(([a], [b]) => b - a)) stack.push(next);
  }
  return ordered;
}

/** Returns a function that finds the position of a key among the keys of an object or a `Map`. */
function createKeyRanker(): (name: string, input: unknown) => number {
  const known = new Map<unknown, Map<unknown, number>>();
  return (name, input) => {
    let ranks = known.get(input);
    if (!ranks) {
      const keys: unknown[] = input instanceof Map ? [...input.keys()] : Object.keys(input ?? {});
      // Caching the positions pays off only for an object with many keys.
      if (keys.length < 20) return keys.indexOf(name);
      known.set(input, (ranks = new Map(keys.map((key, rank) => [key, rank]))));
    }
    return ranks.get(name) ?? -1;
  };
}
