// Gives a service that asks for `Registry` the one of the container that resolves it.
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

/** A container that this package made carries its registry, which is cheaper per scope than a WeakMap. */
export const REGISTRY = Symbol('registry');
export type MadeContainer = Container & { [REGISTRY]?: Disposable };

/** The registries of the other containers, which are not ours to write on. */
export const registries = new WeakMap<Container, object>();

/** Serves tsyringe's own `resolve`. A `Resolution` needs no registration, so `reset()` cannot harm it. */
const provider: Provider = { useFactory: registryOf };
/** It stays `null` in a bundle without that class. The token of an undeclared parameter is `undefined`. */
let registryClass: Class | null = null;

export function registryOf(container: MadeContainer | undefined): object | undefined {
  return container && (container[REGISTRY] ?? registries.get(container) ?? registryOf(container.parent));
}

export function asksForRegistry(token: unknown, services: readonly Service[] | undefined): boolean {
  return token === registryClass && (!services || services.at(-1)?.provider === provider);
}

export function provideRegistry(type: Class): void {
  registryClass = type;
  // With no registration tsyringe would construct an empty Registry. This parameter stops it.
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
