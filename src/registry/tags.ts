import { ancestorsOf } from '../core/inspect';
import type { Class } from '../core/types';

/**
 * The tags of one class. They are stored separately from the class's registration, so that the class keeps its tags
 * when its factory is replaced.
 */
export interface TaggedClass {
  readonly type: Class;
  readonly tags: readonly string[];
  /** Whether this class wins over a class that was registered earlier with the same tag, instead of conflicting. */
  readonly replace: boolean;
  /** The order of registration. A later registration has a larger number. */
  readonly order: number;
}

/** The tagged classes of one scope, indexed so that the cost of a lookup does not depend on the number of classes. */
export class TagIndex {
  readonly #byClass = new Map<Class, TaggedClass>();
  /** Indexed by base class and then by tag. A class is listed under itself and under each of its ancestors. */
  readonly #byBase = new Map<Class, Map<string, Set<TaggedClass>>>();

  get(type: Class): TaggedClass | undefined {
    return this.#byClass.get(type);
  }

  /** Replaces the tags of a class. Pass `undefined` to remove them. */
  set(type: Class, tagged: TaggedClass | undefined): void {
    const before = this.get(type);
    if (tagged) this.#byClass.set(type, tagged);
    else this.#byClass.delete(type);
    for (const base of [type, ...ancestorsOf(type)]) {
      const byTag = this.#byBase.get(base) ?? new Map<string, Set<TaggedClass>>();
      this.#byBase.set(base, byTag);
      if (before) for (const tag of before.tags) byTag.get(tag)?.delete(before);
      if (tagged)
        for (const tag of tagged.tags) byTag.set(tag, (byTag.get(tag) ?? new Set<TaggedClass>()).add(tagged));
    }
  }

  /** Returns the subclasses of `base` that have the tag, starting with the most recently registered. */
  withTag(base: Class, tag: string): TaggedClass[] {
    return [...(this.#byBase.get(base)?.get(tag) ?? [])].sort((a, b) => b.order - a.order);
  }

  /** Returns every tag that a subclass of `base` has. The result may include tags that have since been removed. */
  tagsUnder(base: Class): Iterable<string> {
    return this.#byBase.get(base)?.keys() ?? [];
  }
}
