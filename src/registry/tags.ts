import { ancestorsOf } from '../core/inspect';
import type { Class } from '../core/types';

/** The tags of one class. They are kept apart from its factory, so a stand-in factory need not repeat them. */
export interface Tagged {
  readonly type: Class;
  readonly tags: readonly string[];
  /** Whether it takes its tags from the classes that had them earlier. */
  readonly replace: boolean;
  /** Larger for a later registration. */
  readonly order: number;
}

/** The tagged classes of one scope, indexed so that a look-up costs the same however many there are. */
export class TagIndex {
  readonly #byClass = new Map<Class, Tagged>();
  /** By base class and tag. A class is listed under itself and under each of its ancestors. */
  readonly #byBase = new Map<Class, Map<string, Set<Tagged>>>();

  get(type: Class): Tagged | undefined {
    return this.#byClass.get(type);
  }

  /** Gives a class these tags in place of its present ones, or none. */
  set(type: Class, tagged: Tagged | undefined): void {
    const before = this.get(type);
    if (tagged) this.#byClass.set(type, tagged);
    else this.#byClass.delete(type);
    for (const base of [type, ...ancestorsOf(type)]) {
      const byTag = this.#byBase.get(base) ?? new Map<string, Set<Tagged>>();
      this.#byBase.set(base, byTag);
      if (before) for (const tag of before.tags) byTag.get(tag)?.delete(before);
      if (tagged)
        for (const tag of tagged.tags) byTag.set(tag, (byTag.get(tag) ?? new Set<Tagged>()).add(tagged));
    }
  }

  /** The classes under `base` that have the tag, the latest first. */
  withTag(base: Class, tag: string): Tagged[] {
    return [...(this.#byBase.get(base)?.get(tag) ?? [])].sort((a, b) => b.order - a.order);
  }

  /** Every tag that a class under `base` has or had. */
  tagsUnder(base: Class): Iterable<string> {
    return this.#byBase.get(base)?.keys() ?? [];
  }
}
