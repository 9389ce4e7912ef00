import { isReference } from '../core/values';
import { findRecord, inDependencyOrder, instanceOf } from '../injection/disposal';
import type { Injector } from '../injection/injector';
import { listSymbolDisposers, recordDeclaredDependencies, servicesWithInstance } from '../injection/unlisted';
import type { ProvidedService } from './provided-service';

/**
 * Takes a registry's provided services out of a container that outlives the registry. A singleton of that container would
 * keep a closed service. So the registry takes each such singleton over, and closes it before the service. The container
 * creates a new instance when it is next asked.
 */
export function leaveBorrowedContainer(injector: Injector, services: readonly ProvidedService[]): void {
  const { container, borrowerInstances } = injector;
  listSymbolDisposers(container);
  const singletons = servicesWithInstance(container);
  const instances = [
    ...singletons.map(({ instance }) => instance),
    ...Array.from(container.disposables, instanceOf),
  ];
  recordDeclaredDependencies(instances, container);

  const closing = new Set<unknown>(
    services.map((service) => service.startedIn(container)).filter(isReference),
  );
  for (const instance of inDependencyOrder(instances))
    if (findRecord(instance)?.dependencies.some((each) => closing.has(each))) closing.add(instance);

  for (const disposable of container.disposables) {
    if (!closing.has(instanceOf(disposable))) continue;
    container.disposables.delete(disposable);
    borrowerInstances?.add(disposable);
  }
  for (const singleton of singletons) if (closing.has(singleton.instance)) singleton.instance = undefined;
  for (const service of services) service.unregister();
}
