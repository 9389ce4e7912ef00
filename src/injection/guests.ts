// Connects registries to a container that this package did not create, such as tsyringe's global container.
import { Ownership } from '../engine/ownership/ownership';
import type { Closable } from '../engine/ownership/closer';
import { takeInClosingOrder } from './disposal';
import type { Container, Disposable } from './tsyringe';
import { listSymbolDisposers } from './unlisted';

/**
 * The open registries that use an existing container. This object is the first member of the container's set of
 * disposables, so that tsyringe's own `container.dispose()` disposes the registries before any instance.
 */
export class Guests implements Disposable {
  readonly #registries = new Set<Disposable>();
  /** The registry that disposes the whole container, as the central registry does. */
  #owner: Disposable | undefined;

  private constructor(private readonly container: Container) {
    const { disposables } = container;
    const instances = [...disposables];
    disposables.clear();
    for (const each of [this, ...instances]) disposables.add(each);
  }

  static of(container: Container): Guests | undefined {
    const [first] = container.disposables;
    return first instanceof Guests ? first : undefined;
  }

  static join(container: Container, registry: Disposable, isOwner: boolean): Guests {
    const guests = Guests.of(container) ?? new Guests(container);
    guests.#registries.add(registry);
    if (isOwner) guests.#owner = registry;
    return guests;
  }

  leave(registry: Disposable): void {
    this.#registries.delete(registry);
    if (registry === this.#owner) this.#owner = undefined;
    if (!this.#registries.size) this.container.disposables.delete(this);
  }

  /**
   * tsyringe would go on to dispose all members at once, dependencies first, while products still use them. So end its
   * loop, and keep the container open until the registries have closed their products.
   */
  dispose(): unknown {
    const { container } = this;
    const members = container.disposables;
    container.disposables = new Set(members);
    members.clear();
    container.disposed = false;
    if (this.#owner) return this.#owner.dispose();
    const owner = { refuseBuilds: () => undefined, takeServices: () => contentsOf(container, true) };
    return new Ownership(owner).dispose(undefined);
  }

  /** Yields the registries, the newest first, and then the container's instances. */
  *takeAll(isResolvedByTsyringe: boolean): Generator<Closable> {
    for (const registry of [...this.#registries].reverse()) {
      this.leave(registry);
      yield { name: 'Registry', dispose: () => registry.dispose() };
    }
    yield* closeContainer(this.container, isResolvedByTsyringe);
  }
}

/** Hands over the registries that use a container. Then closes the container, and hands over its instances. */
export function contentsOf(container: Container, isResolvedByTsyringe: boolean): Iterator<Closable> {
  return (
    Guests.of(container)?.takeAll(isResolvedByTsyringe) ??
    closeContainer(container, isResolvedByTsyringe).values()
  );
}

function closeContainer(container: Container, isResolvedByTsyringe: boolean): Closable[] {
  if (isResolvedByTsyringe) listSymbolDisposers(container);
  container.disposed = true;
  return takeInClosingOrder(container.disposables);
}
