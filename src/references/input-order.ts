import { enclosing, stepsOf, type Place } from '../engine/place';

/** Orders places as the input has them, which in an async build is not the order in which they were built. */
export class InputOrder {
  readonly #keysOf = new Map<unknown, Map<unknown, number>>();

  compare(a: Place, b: Place): number {
    return compare(this.#positionOf(a), this.#positionOf(b));
  }

  /** The first `count` items in order, in time that is linear in the number of all. */
  first<T extends { readonly place: Place }>(items: readonly T[], count: number): T[] {
    const kept: { item: T; position: number[] }[] = [];
    for (const item of items) {
      const position = this.#positionOf(item.place);
      // Items come mostly in order, so the search starts at the end.
      let index = kept.length;
      while (index > 0 && compare(kept[index - 1]?.position ?? [], position) > 0) index--;
      kept.splice(index, 0, { item, position });
      if (kept.length > count) kept.pop();
    }
    return kept.map(({ item }) => item);
  }

  /** The path, with each name replaced by its rank among the keys of its object. */
  #positionOf(place: Place): number[] {
    const ranks: number[] = [];
    for (let here: Place | undefined = place; here; here = enclosing(here)) {
      const input = enclosing(here)?.input;
      for (const step of [...stepsOf(here)].reverse())
        ranks.push(typeof step === 'number' ? step : this.#rankOf(step, input));
    }
    return ranks.reverse();
  }

  #rankOf(name: string, input: unknown): number {
    let ranks = this.#keysOf.get(input);
    if (!ranks) {
      const keys: unknown[] = input instanceof Map ? [...input.keys()] : Object.keys(input ?? {});
      // Only a large dictionary is worth remembering.
      if (keys.length < 20) return keys.indexOf(name);
      this.#keysOf.set(input, (ranks = new Map(keys.map((key, rank) => [key, rank]))));
    }
    return ranks.get(name) ?? -1;
  }
}

function compare(a: readonly number[], b: readonly number[]): number {
  const index = a.findIndex((rank, at) => rank !== b[at]);
  return index < 0 || index >= b.length ? a.length - b.length : (a[index] ?? 0) - (b[index] ?? 0);
}
