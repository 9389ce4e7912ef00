import { messageOf } from '../errors/text';
import { propertyOf } from '../tokens/casts';
import { nameOf } from '../tokens/inspect';
import { InjectionError } from './injection-error';
import {
  ContainerScoped,
  servicesIn,
  setServices,
  type Container,
  type Disposable,
  type Service,
} from './tsyringe';

/** The registrations that a container sees for a token. The last one is the one in force. */
export function servicesFor(container: Container, token: unknown): Service[] | undefined {
  for (let at: Container | undefined = container; at; at = at.parent) {
    if (at.disposed) throw new InjectionError('the container is disposed');
    const services = servicesIn(at, token);
    if (!services) continue;
    if (at === container || !services.some(isContainerScoped)) return services;
    // tsyringe gives a child its own copy of these only if they were registered before the child was made.
    const copies = services.map((service) =>
      isContainerScoped(service) ? { provider: service.provider, options: service.options } : service,
    );
    setServices(container, token, copies);
    return copies;
  }
  return undefined;
}

function isContainerScoped({ options }: Service): boolean {
  return options.lifecycle === ContainerScoped;
}

/** The container that registered a service: the topmost that lists it, since children may list it too. */
export function ownerOf(container: Container, token: unknown, service: Service): Container {
  let owner = container;
  for (let at = container.parent; at; at = at.parent) {
    if (servicesIn(at, token)?.includes(service)) owner = at;
  }
  return owner;
}

/** tsyringe's rule: a `dispose` method that takes nothing. */
export function isDisposable(value: unknown): value is Disposable {
  const dispose = propertyOf(value, 'dispose');
  return typeof dispose === 'function' && dispose.length === 0;
}

/** An instance is listed after its dependencies, so going backwards takes dependents first. */
export async function disposeAll(instances: Set<Disposable>): Promise<void> {
  const pending = [...instances].reverse();
  instances.clear();
  const failures: unknown[] = [];
  const lines: string[] = [];
  for (const instance of pending) {
    try {
      await instance.dispose();
    } catch (thrown) {
      failures.push(thrown);
      lines.push(`\n  ${nameOf(instance.constructor)}: ${messageOf(thrown)}`);
    }
  }
  if (failures.length) {
    throw new AggregateError(
      failures,
      `Cannot dispose ${failures.length} of ${pending.length}:${lines.join('')}`,
    );
  }
}
