import type { Class } from '../core/types';
import type { Closable } from '../engine/ownership/closer';
import type { Ownership } from '../engine/ownership/ownership';
import { takeInClosingOrder } from './disposal';
import { contentsOf, Guests } from './guests';
import { OWNER, type OwnedContainer, type Tracker } from './owned-container';
import { parametersOf } from './parameters';
import type { Requester } from './provisions';
import { addRegistry, hasHadRegistry } from './registry-provider';
import { Resolution } from './resolution';
import { emptyChildOf, globalContainer, type Container, type Disposable, type Parameter } from './tsyringe';

/** Connects a registry to a tsyringe container: creates factories and services, and lists those that are disposable. */
export class Injector implements Tracker {
  /** The scope that uses this injector. The scope's constructor sets it. */
  scope!: { readonly ownership: Ownership };
  /** Called before the services are handed over for disposal. Set if a registry provides services in a borrowed container. */
  beforeClosing: (() => void) | undefined;
  /** Disconnects the registry from a container that it was given. */
  #leave: (() => void) | undefined;

  private constructor(
    readonly container: Container,
    readonly registry: Disposable,
    readonly isIsolated: boolean,
    /**
     * The disposable instances of a registry that only borrows its container. Such a registry leaves the container and
     * its singletons alone. Any other registry lists its instances in the container's own set.
     */
    readonly borrowerInstances?: Set<Disposable>,
  ) {}

  get central(): boolean {
    return !this.borrowerInstances && this.container === globalContainer;
  }

  /**
   * Creates an injector with a new child container of `parent`. The child's `resolve`, `resolveAll` and `dispose`
   * methods are replaced, so that direct calls also go through this library.
   */
  static withChildOf(parent: Container, registry: Disposable, isIsolated: boolean): Injector {
    const container: OwnedContainer = isIsolated ? emptyChildOf(parent) : parent.createChildContainer();
    const injector = (container[OWNER] = new Injector(container, registry, isIsolated));
    /* eslint-disable @typescript-eslint/unbound-method -- they become methods of the container */
    container.resolve = containerMethods.resolve;
    container.resolveAll = containerMethods.resolveAll;
    container.dispose = containerMethods.dispose;
    /* eslint-enable @typescript-eslint/unbound-method */
    return injector;
  }

  /**
   * Creates an injector for an existing container. The first registry that uses the global container becomes the
   * central registry and owns that container.
   */
  static withContainer(container: Container, registry: Disposable): Injector {
    const central = container === globalContainer && !hasHadRegistry(container);
    const injector = new Injector(container, registry, false, central ? undefined : new Set());
    const guests = Guests.join(container, registry, central);
    const removeRegistry =
      central || container !== globalContainer ? addRegistry(container, registry) : undefined;
    injector.#leave = () => {
      guests.leave(registry);
      if (!central) removeRegistry?.();
    };
    return injector;
  }

  /**
   * Creates an instance of a factory class. `kept` says that the caller will cache the instance. Only then are the
   * instance and its transient services tracked, so that `dispose` disposes them.
   */
  make(type: Class, inject: readonly unknown[] | undefined, kept: boolean, requester: Requester): unknown {
    return new Resolution(this.container, requester, kept ? this : undefined, this.registry).construct(
      type,
      parametersOf(type, inject),
    );
  }

  /** Resolves a service by the same rules as a constructor parameter of a factory. */
  resolve(parameter: Parameter, requester: Requester): unknown {
    return new Resolution(this.container, requester, this, this.registry).required(parameter);
  }

  add(disposable: Disposable): void {
    (this.borrowerInstances ?? this.container.disposables).add(disposable);
    this.scope.ownership.link();
  }

  /** Closes a container that this package created, if it has nothing to dispose. Returns whether it did. */
  closeIfEmpty(): boolean {
    const { container } = this;
    return (
      OWNER in container &&
      !container.disposables.size &&
      !this.borrowerInstances &&
      (container.disposed = true)
    );
  }

  /** Closes or leaves the container, and hands over the instances in the order in which to dispose them. */
  takeServices(): Iterator<Closable> {
    this.beforeClosing?.();
    this.#leave?.();
    this.#leave = undefined;
    const { container, borrowerInstances } = this;
    if (borrowerInstances) return takeInClosingOrder(borrowerInstances).values();
    return contentsOf(container, this.central && !container.disposed);
  }
}

/**
 * Returns the resolution for a direct `container.resolve` call. Strict mode would refuse a class that is neither
 * registered nor injectable. It is off here, because the caller asked for the token explicitly.
 */
function directResolution(container: OwnedContainer): Resolution {
  return new Resolution(container, { container, strict: false }, container[OWNER]);
}

const containerMethods = {
  resolve(this: Container, token: unknown): unknown {
    return directResolution(this).resolve({ token });
  },
  resolveAll(this: Container, token: unknown): unknown {
    return directResolution(this).resolve({ token, multiple: true });
  },
  dispose(this: OwnedContainer): unknown {
    return this[OWNER]?.registry.dispose();
  },
};
