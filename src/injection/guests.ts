// Connects registries to a container that this package did not create, such as tsyringe's global container.
import { Ownership } from '../engine/ownership/ownership';
import type { Closable } from '../engine/ownership/closer';
import { takeInClosingOrder } from './disposal';
import type { Container, Disposable } from './tsyringe';
import { listSymbolDisposers } from './unlisted';

/**
 * An open registry that uses an existing container. The guest is a member of the container's set of disposables, so that
 * tsyringe's own `container.dispose()` disposes the registry.
 */
export class Guest implements Disposable {
  /** @param isOwner Whether the registry disposes the whole container, as the central registry does. */
  constructor(
    private readonly container: Container,
    readonly registry: Disposable,
    private readonly isOwner: boolean,
  ) {
    // tsyringe disposes the members in order, so a guest must be the first.
    const { disposables } = container;
    const [first] = disposables;
    const earlier = first instanceof Guest ? [] : [...disposables];
    if (earlier.length) disposables.clear();
    for (const each of [this, ...earlier]) disposables.add(each);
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
    if (this.isOwner) return this.registry.dispose();
    const owner = { refuseBuilds: () => undefined, takeServices: () => contentsOf(container, true) };
    return new Ownership(owner).dispose(undefined);
  }
}

/** Yields the registries that use a container, the newest first. Then closes the container, and yields its instances. */
export function* contentsOf(container: Container, isResolvedByTsyringe: boolean): Generator<Closable> {
  const guests = [...container.disposables].filter((each) => each instanceof Guest);
  for (const guest of guests.reverse()) {
    container.disposables.delete(guest);
    yield { name: 'Registry', dispose: () => guest.registry.dispose() };
  }
  if (isResolvedByTsyringe) listSymbolDisposers(container);
  container.disposed = true;
  yield* takeInClosingOrder(container.disposables);
}
