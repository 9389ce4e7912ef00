import type { Class } from '../core/types';
import type { DisposalReport } from '../errors/disposal-report';
import { disposeAll } from './disposal';
import { parametersOf } from './parameters';
import type { Requester } from './provisions';
import { registries, REGISTRY, type ContainerWithRegistry } from './registry-provider';
import { Resolution } from './resolution';
import { globalContainer, type Container, type Disposable, type Parameter } from './tsyringe';

/** Connects a registry to a tsyringe container: creates factories and services, and disposes the instances it owns. */
export class Injector {
  private constructor(
    readonly container: Container,
    private readonly registry: Disposable,
    /** Whether the registry owns the container. If not, `dispose` leaves the container and its singletons alone. */
    private readonly owned: boolean,
    /** The disposable instances that `dispose` will dispose. */
    private readonly made: Set<Disposable> = owned ? container.disposables : new Set(),
  ) {}

  get central(): boolean {
    return this.owned && this.container === globalContainer;
  }

  /**
   * Creates an injector with a new child container of `parent`. The child's `resolve`, `resolveAll` and `dispose`
   * methods are replaced, so that direct calls also go through this library.
   */
  static withChildOf(parent: Container, registry: Disposable): Injector {
    const container: ContainerWithRegistry = parent.createChildContainer();
    container[REGISTRY] = registry;
    /* eslint-disable @typescript-eslint/unbound-method -- they become methods of the container */
    container.resolve = containerMethods.resolve;
    container.resolveAll = containerMethods.resolveAll;
    container.dispose = containerMethods.dispose;
    /* eslint-enable @typescript-eslint/unbound-method */
    return new Injector(container, registry, true);
  }

  /**
   * Creates an injector for an existing container. The first registry that uses the global container becomes the
   * central registry and owns that container.
   */
  static withContainer(container: Container, registry: Disposable, isScope: boolean): Injector {
    const central = container === globalContainer && !registries.has(container);
    // A root registry takes the container over. A scope only borrows the container, until that scope is disposed.
    const earlier = isScope ? (registries.get(container) ?? []) : [];
    if (central || container !== globalContainer) registries.set(container, [...earlier, registry]);
    return new Injector(container, registry, central);
  }

  /**
   * Creates an instance of a factory class. `kept` says that the caller will cache the instance. Only then are the
   * instance and its transient services tracked, so that `dispose` disposes them.
   */
  make(type: Class, inject: readonly unknown[] | undefined, kept: boolean, requester: Requester): unknown {
    return new Resolution(this.container, requester, kept ? this.made : undefined, this.registry).construct(
      type,
      parametersOf(type, inject),
    );
  }

  /** Resolves a service by the same rules as a constructor parameter of a factory. */
  resolve(parameter: Parameter, requester: Requester): unknown {
    return new Resolution(this.container, requester, this.made, this.registry).required(parameter);
  }

  dispose(report?: DisposalReport): Promise<void> | undefined {
    // If the container is already disposed, for example by tsyringe's own `container.dispose()`, so are its instances.
    if (this.owned && this.container.disposed) return undefined;
    if (this.owned) this.container.disposed = true;
    else
      registries.set(
        this.container,
        registries.get(this.container)?.filter((each) => each !== this.registry) ?? [],
      );
    return this.made.size ? disposeAll(this.made, report) : undefined;
  }
}

/**
 * Returns the resolution for a direct `container.resolve` call. Strict mode would refuse a class that is neither
 * registered nor injectable. It is off here, because the caller asked for the token explicitly.
 */
function directResolution(container: Container): Resolution {
  return new Resolution(container, { container, strict: false }, container.disposables);
}

const containerMethods = {
  resolve(this: Container, token: unknown): unknown {
    return directResolution(this).resolve({ token });
  },
  resolveAll(this: Container, token: unknown): unknown {
    return directResolution(this).resolve({ token, multiple: true });
  },
  dispose(this: ContainerWithRegistry): unknown {
    return this[REGISTRY]?.dispose();
  },
};
