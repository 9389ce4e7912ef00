// The one set of rules for what a service token resolves to. `Resolution` follows them to make a service, and
// `Inspection` to check one.
import { isConstructor } from '../core/inspect';
import type { Class } from '../core/types';
import { InjectionError, notAClass, noValue, onlyInScope, unresolvable } from './injection-error';
import { asksForRegistry } from './registry-provider';
import {
  ContainerScoped,
  isDelayed,
  isInjectable,
  servicesIn,
  setServices,
  Singleton,
  type Container,
  type Delayed,
  type Parameter,
  type Service,
} from './tsyringe';

/** One way to get an instance. */
export type Provision =
  | { readonly kind: 'registry' }
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'class'; readonly type: Class }
  | { readonly kind: 'delayed'; readonly delayed: Delayed }
  | { readonly kind: 'alias'; readonly token: unknown }
  | { readonly kind: 'factory'; readonly factory: (container: Container) => unknown };

/** A provision, with the registration that it comes from, if any. */
export interface Match {
  readonly provision: Provision;
  readonly service?: Service;
  /** For a singleton or a container-scoped service, the container that makes and keeps it. */
  readonly owner?: Container;
}

/** The scope that a service is wanted for. A singleton is made for it in another container. */
export interface Asker {
  readonly container: Container;
  readonly strict: boolean;
}

/**
 * What a parameter gets: one match, or one for each registration if it takes them all, or none if it is
 * optional and unregistered. Throws an `InjectionError` for a token that leads nowhere.
 */
export function matchesFor(
  container: Container,
  { token, multiple, isOptional }: Parameter,
  asker: Asker,
): Match[] {
  const services = servicesFor(container, token);
  if (asksForRegistry(token, services)) return [{ provision: { kind: 'registry' } }];
  if (services && multiple) return services.map((service) => matchOf(container, token, service));
  const last = services?.at(-1);
  if (last) return [matchOf(container, token, last)];
  if (isOptional && (typeof token === 'string' || typeof token === 'symbol')) return [];
  const problem = unresolvable(token, asker.strict);
  if (problem) throw servicesFor(asker.container, token) ? onlyInScope(token) : problem;
  return [{ provision: toConstruct(token) }];
}

/** Returns whether a token is registered, or is a class that a decorator has made injectable. */
export function isProvided(container: Container, token: unknown): boolean {
  if (servicesFor(container, token)) return true;
  if (isDelayed(token)) return isProvided(container, token.wrap());
  return isConstructor(token) && isInjectable(token) !== false;
}

function matchOf(container: Container, token: unknown, service: Service): Match {
  const { lifecycle } = service.options;
  if (lifecycle !== Singleton && lifecycle !== ContainerScoped)
    return { provision: provisionOf(service), service };
  if (service.instance !== undefined) return { provision: { kind: 'value', value: service.instance } };
  return { provision: provisionOf(service), service, owner: ownerOf(container, token, service) };
}

/** In the order in which tsyringe tries a provider's fields. */
function provisionOf({ provider: { useValue, useToken, useClass, useFactory } }: Service): Provision {
  if (useValue !== undefined && useValue !== null) return { kind: 'value', value: useValue };
  if (useToken) return { kind: 'alias', token: useToken };
  return useFactory && !useClass ? { kind: 'factory', factory: useFactory } : toConstruct(useClass);
}

function toConstruct(type: unknown): Provision {
  if (isDelayed(type)) return { kind: 'delayed', delayed: type };
  if (!isConstructor(type)) throw typeof type === 'function' ? notAClass() : noValue();
  return { kind: 'class', type };
}

/** The registrations that a container sees for a token. The last one is the one in force. */
function servicesFor(container: Container, token: unknown): Service[] | undefined {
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
function ownerOf(container: Container, token: unknown, service: Service): Container {
  let owner = container;
  for (let at = container.parent; at; at = at.parent) {
    if (servicesIn(at, token)?.includes(service)) owner = at;
  }
  return owner;
}
