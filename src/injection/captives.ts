// Finds captive dependencies: a container-scoped service that a singleton injects, and so keeps for every scope.
import { cached } from '../core/cached';
import { dependenciesOf, matchesOrNone } from './provisions';
import { ContainerScoped, Singleton, type Container, type Parameter } from './tsyringe';

/** Walks the dependencies of factories and services without creating any instance. Cannot look inside a `useFactory`. */
export class CaptiveSearch {
  /** The tokens of the container-scoped services that each singleton keeps. */
  readonly captives = new Map<unknown, Set<unknown>>();
  /** The tokens that have been visited under each singleton, or under `undefined` outside of any singleton. */
  readonly #visited = new Map<unknown, Set<unknown>>();

  /** @param singleton The nearest singleton that receives the service, directly or through transient services. */
  visit(container: Container, parameter: Parameter, singleton: unknown): void {
    const { token } = parameter;
    const visited = cached(this.#visited, singleton, () => new Set());
    if (visited.has(token)) return;
    visited.add(token);
    for (const { provision, service, owner = container } of matchesOrNone(container, parameter)) {
      const lifecycle = service?.options.lifecycle;
      let holder = lifecycle === Singleton ? token : singleton;
      if (lifecycle === ContainerScoped) {
        if (singleton !== undefined) cached(this.captives, singleton, () => new Set()).add(token);
        holder = undefined;
      }
      for (const dependency of dependenciesOf(provision, !!service)) this.visit(owner, dependency, holder);
    }
  }
}
