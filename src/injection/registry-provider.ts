// Makes `Registry` injectable: a service receives the registry of the container that resolves the service.
import type { Class } from '../core/types';
import { declareParameters } from './parameters';
import {
  globalContainer,
  servicesIn,
  type Container,
  type Disposable,
  type Provider,
  type Service,
} from './tsyringe';

/**
 * The property that links a container created by this package to its registry. Every scope creates a container, and
 * setting a property is cheaper than adding an entry to a WeakMap.
 */
export const REGISTRY = Symbol('registry');
export type ContainerWithRegistry = Container & { [REGISTRY]?: Disposable };

/**
 * Maps a container that this package did not create, such as tsyringe's global container, to its registry. The package
 * must not modify those containers, so it cannot give them the `REGISTRY` property.
 */
export const registries = new WeakMap<Container, object>();

/**
 * The provider that is registered for `Registry` in the global container, so that tsyringe's own `container.resolve()`
 * can inject a registry. `container.reset()` removes this registration. This package's resolver, `Resolution`, is not
 * affected by that, because it recognizes the `Registry` token itself (see `asksForRegistry`).
 */
const provider: Provider = { useFactory: registryOf };
/**
 * The `Registry` class. It stays `null` if a bundler has dropped that class as unused. The initial value cannot be
 * `undefined`: a constructor parameter with no declared service has the token `undefined`, and `asksForRegistry` would
 * mistake it for a request for the registry.
 */
let registryClass: Class | null = null;

export function registryOf(container: ContainerWithRegistry | undefined): object | undefined {
  return container && (container[REGISTRY] ?? registries.get(container) ?? registryOf(container.parent));
}

export function asksForRegistry(token: unknown, services: readonly Service[] | undefined): boolean {
  return token === registryClass && (!services || services.at(-1)?.provider === provider);
}

export function provideRegistry(type: Class): void {
  registryClass = type;
  // After `container.reset()` has removed the provider, tsyringe would silently construct a new, empty `Registry`. To
  // prevent that, declare a constructor dependency on `Unregistered`, which throws an error that names the fix.
  declareParameters(type, [Unregistered]);
  restoreProvider();
}

export function restoreProvider(): void {
  if (globalContainer.disposed || servicesIn(globalContainer, registryClass)) return;
  globalContainer.register(registryClass, provider);
}

// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- tsyringe takes only a class here
class Unregistered {
  constructor() {
    throw new Error(
      'container.reset() removed the provider of Registry. Call registry.clearInstances() after it',
    );
  }
}
