import { InjectionError } from './injection-error';
import { ContainerScoped, servicesIn, setServices, type Container, type Service } from './tsyringe';

/** The registrations that a container sees for a token. The last one is the one in force. */
export function servicesFor(container: Container, token: unknown): Service[] | undefined {
  for (let at: Container | undefined = container; at; at = at.parent) {
    if (at.disposed) throw new InjectionError('the container is disposed');
    const services = servicesIn(at, token);
    if (!services) continue;
    if (at === container || !services.some(isContainerScoped)) return services;
    // tsyringe gives a child its own copy of these only if they were registered before the child was made.
    return services.map((service) => (isContainerScoped(service) ? copyIn(container, service) : service));
  }
  return undefined;
}

/** The copy is filed under the registration itself. Under its token it would hide the parent's later ones. */
function copyIn(container: Container, service: Service): Service {
  const [copy = { provider: service.provider, options: service.options }] =
    servicesIn(container, service) ?? [];
  setServices(container, service, [copy]);
  return copy;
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
