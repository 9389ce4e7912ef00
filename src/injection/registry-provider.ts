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

/** The property that links a container created by this package to its registry. Cheaper per scope than a WeakMap. */
export const REGISTRY = Symbol('registry');
export type ContainerWithRegistry = Container & { [REGISTRY]?: Disposable };

/** The registries of containers that this package did not create, and therefore must not modify. */
export const registries = new WeakMap<Container, object>();

/** The provider for tsyringe's own `resolve`. A `Resolution` does not need it, and so still works after `reset()`. */
const provider: Provider = { useFactory: registryOf };
/**
 * The `Registry` class, or `null` in a bundle that omits the class. The initial value cannot be `undefined`, which is
 * the token of an undeclared parameter.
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
  // Without a registration, tsyringe would construct an empty Registry. This parameter makes tsyringe throw instead.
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
