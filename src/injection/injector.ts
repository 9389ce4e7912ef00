import type { Class } from '../core/types';
import { disposeAll } from './disposal';
import { parametersOf } from './parameters';
import type { Asker } from './provisions';
import { registries, REGISTRY, type MadeContainer } from './registry-provider';
import { Resolution } from './resolution';
import { globalContainer, type Container, type Disposable, type Parameter } from './tsyringe';

/** A registry's hold on a container: it makes the factories there, and disposes of what it owns. */
export class Injector {
  private constructor(
    readonly container: Container,
    private readonly registry: Disposable,
    /** A borrowed container stays open, and its singletons with it. */
    private readonly owned: boolean,
    private readonly made: Set<Disposable> = owned ? container.disposables : new Set(),
  ) {}

  get central(): boolean {
    return this.owned && this.container === globalContainer;
  }

  /** On a new child container, whose own `resolve`, `resolveAll` and `dispose` are guarded too. */
  static under(parent: Container, registry: Disposable): Injector {
    const container: MadeContainer = parent.createChildContainer();
    container[REGISTRY] = registry;
    /* eslint-disable @typescript-eslint/unbound-method -- they become methods of the container */
    container.resolve = guarded.resolve;
    container.resolveAll = guarded.resolveAll;
    container.dispose = guarded.dispose;
    /* eslint-enable @typescript-eslint/unbound-method */
    return new Injector(container, registry, true);
  }

  /** On an existing container. The first registry on the global one is the central one, and owns it. */
  static on(container: Container, registry: Disposable): Injector {
    const central = container === globalContainer && !registries.has(container);
    if (central || container !== globalContainer) registries.set(container, registry);
    return new Injector(container, registry, central);
  }

  /** What is not `kept` is left to the garbage collector, with the transient services made for it. */
  make(type: Class, inject: readonly unknown[] | undefined, kept: boolean, asker: Asker): unknown {
    return new Resolution(this.container, asker, kept ? this.made : undefined, this.registry).construct(
      type,
      parametersOf(type, inject),
    );
  }

  /** A service, as a factory's parameter would get it. */
  resolve(parameter: Parameter, asker: Asker): unknown {
    return new Resolution(this.container, asker, this.made, this.registry).required(parameter);
  }

  dispose(): Promise<void> | undefined {
    // Someone has called tsyringe's own dispose(), which has been through these instances.
    if (this.owned && this.container.disposed) return undefined;
    if (this.owned) this.container.disposed = true;
    else if (registries.get(this.container) === this.registry) registries.delete(this.container);
    return this.made.size ? disposeAll(this.made) : undefined;
  }
}

/** Whoever calls `resolve` on a container asks for that very token, so strict mode has nothing to refuse. */
function direct(container: Container): Resolution {
  return new Resolution(container, { container, strict: false }, container.disposables);
}

const guarded = {
  resolve(this: Container, token: unknown): unknown {
    return direct(this).resolve({ token });
  },
  resolveAll(this: Container, token: unknown): unknown {
    return direct(this).resolve({ token, multiple: true });
  },
  dispose(this: MadeContainer): unknown {
    return this[REGISTRY]?.dispose();
  },
};
