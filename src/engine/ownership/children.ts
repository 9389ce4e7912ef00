/** Joins one child to its parent. The child holds the link, and the parent reaches the link through a `WeakRef`. */
export interface Link<T> {
  child: T | undefined;
}

let cleaner: FinalizationRegistry<{ refs: Set<unknown>; ref: unknown }> | undefined;

/** The open child scopes of a scope. A child can be garbage-collected unless it is pinned. */
export class Children<T> {
  readonly pinned = new Set<Link<T>>();
  readonly #refs = new Set<WeakRef<Link<T>>>();
  /**
   * The links of removed children, for reuse. A new `WeakRef` keeps its target until the program yields to the event
   * loop, so a loop that opens and closes scopes without I/O would otherwise grow without end.
   */
  readonly #spare: Link<T>[] = [];

  add(child: T): Link<T> {
    const link = this.#spare.pop() ?? this.#newLink();
    link.child = child;
    return link;
  }

  remove(link: Link<T>): void {
    link.child = undefined;
    this.pinned.delete(link);
    this.#spare.push(link);
  }

  list(): T[] {
    return [...this.#refs].flatMap((ref) => ref.deref()?.child ?? []);
  }

  #newLink(): Link<T> {
    const link: Link<T> = { child: undefined };
    const ref = new WeakRef(link);
    this.#refs.add(ref);
    (cleaner ??= new FinalizationRegistry(dropRef)).register(link, { refs: this.#refs, ref });
    return link;
  }
}

function dropRef({ refs, ref }: { refs: Set<unknown>; ref: unknown }): void {
  refs.delete(ref);
}
