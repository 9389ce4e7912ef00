// Finds captive dependencies: a container-scoped service that a singleton injects, and so keeps for every scope.
import { cached } from '../core/cached';
import { isConstructor } from '../core/inspect';
import { parametersOfService } from './parameters';
import { ownerOf, servicesFor } from './provisions';
import {
  ContainerScoped,
  isDelayed,
  Singleton,
  type Container,
  type Parameter,
  type Service,
} from './tsyringe';

/** Walks the dependencies of factories and services without creating any instance. Cannot look inside a `useFactory`. */
export class CaptiveSearch {
  /** The tokens of the container-scoped services that each singleton keeps. */
  readonly captives = new Map<unknown, Set<unknown>>();
  /** The tokens that have been visited under each singleton, or under `undefined` outside of any singleton. */
  readonly #visited = new Map<unknown, Set<unknown>>();

  /** @param singleton The nearest singleton that receives the service, directly or through transient services. */
  visit(container: Container, { token, multiple }: Parameter, singleton: unknown): void {
    const visited = cached(this.#visited, singleton, () => new Set());
    if (visited.has(token)) return;
    visited.add(token);
    let services: Service[] | undefined;
    try {
      services = servicesFor(container, token);
    } catch {
      // The container is disposed, which `Inspection` reports.
      return;
    }
    if (!services) this.#visitTarget(container, token, singleton, false);
    for (const service of services?.slice(multiple ? 0 : -1) ?? []) {
      const { useClass, useToken } = service.provider;
      const { lifecycle } = service.options;
      let [owner, holder] = [container, singleton];
      if (lifecycle === Singleton) [owner, holder] = [ownerOf(container, token, service), token];
      else if (lifecycle === ContainerScoped) {
        if (singleton !== undefined) cached(this.captives, singleton, () => new Set()).add(token);
        holder = undefined;
      }
      if (useToken) this.visit(owner, { token: useToken }, holder);
      else this.#visitTarget(owner, useClass, holder, true);
    }
  }

  #visitTarget(container: Container, target: unknown, singleton: unknown, registered: boolean): void {
    if (isDelayed(target)) this.visit(container, { token: target.wrap() }, singleton);
    else if (isConstructor(target))
      for (const parameter of parametersOfService(target, registered))
        this.visit(container, parameter, singleton);
  }
}
