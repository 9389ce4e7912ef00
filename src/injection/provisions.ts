// The rules for what a service token resolves to. `Resolution` uses them to create a service, and `Inspection` uses
// them to validate a service.
import { isConstructor } from '../core/inspect';
import type { Class } from '../core/types';
import { InjectionError, lookupError, notAClassError, noValueError, scopeOnlyError } from './injection-error';
import { reservedClasses } from './not-started';
import { isIsolated } from './owned-container';
import { parametersOfService } from './parameters';
import { asksForRegistry } from './registry-provider';
import {
  ContainerScoped,
  isDelayed,
  isInjectable,
  servicesIn,
  setServices,
  Singleton,
  type Container,
  type DelayedToken,
  type Parameter,
  type Service,
} from './tsyringe';

/** Describes how a service instance is obtained. */
export type Provision =
  | { readonly kind: 'registry' }
  | { readonly kind: 'value'; readonly value: unknown }
  | { readonly kind: 'class'; readonly type: Class }
  | { readonly kind: 'delayed'; readonly delayed: DelayedToken }
  | { readonly kind: 'alias'; readonly token: unknown }
  | { readonly kind: 'factory'; readonly factory: (container: Container) => unknown };

/** One result of looking up a service token: how to obtain the instance, and the tsyringe registration, if any. */
export interface Match {
  readonly provision: Provision;
  readonly service?: Service;
  /** The container that creates and stores the instance. Set only for a singleton or a container-scoped service. */
  readonly owner?: Container;
}

/** The scope that requested a service. A singleton may be created in an ancestor of this scope's container. */
export interface Requester {
  readonly container: Container;
  readonly strict: boolean;
}

/**
 * Returns the matches for a parameter: normally one, one per registration for `@injectAll`, and none for an optional
 * parameter that is not registered. Throws an `InjectionError` if the token cannot be resolved.
 *
 * @param reusesInstance Matches a singleton that exists as its value, which is faster than finding how it was made.
 */
export function matchesFor(
  container: Container,
  { token, multiple, isOptional }: Parameter,
  requester: Requester,
  reusesInstance = false,
): Match[] {
  const services = servicesFor(container, token);
  if (asksForRegistry(token, services)) return [{ provision: { kind: 'registry' } }];
  if (services && multiple) return services.map((service) => matchOf(container, token, service));
  const last = services?.at(-1);
  if (reusesInstance && last?.instance !== undefined)
    return [{ provision: { kind: 'value', value: last.instance } }];
  if (last) return [matchOf(container, token, last)];
  if (isOptional && (typeof token === 'string' || typeof token === 'symbol')) return [];
  const problem = lookupError(token, requester.strict);
  if (problem) throw servicesFor(requester.container, token) ? scopeOnlyError(token) : problem;
  return [{ provision: classProvision(token) }];
}

/** Returns the matches for a parameter, or none if it cannot be resolved. A build and `Inspection` report that. */
export function matchesOrNone(container: Container, parameter: Parameter): Match[] {
  try {
    return matchesFor(container, parameter, { container, strict: false });
  } catch {
    return [];
  }
}

/** Returns the services that a provision asks for. What a `useFactory` asks for cannot be known. */
export function dependenciesOf(provision: Provision, registered: boolean): readonly Parameter[] {
  if (provision.kind === 'class') return parametersOfService(provision.type, registered);
  if (provision.kind === 'delayed') return [{ token: provision.delayed.wrap() }];
  return provision.kind === 'alias' ? [{ token: provision.token }] : [];
}

/** Returns whether a token is registered, or is a class that a decorator has made injectable. */
export function isProvided(container: Container, token: unknown): boolean {
  if (servicesFor(container, token)) return true;
  if (isDelayed(token)) return isProvided(container, token.wrap());
  return isConstructor(token) && isInjectable(token) !== false;
}

function matchOf(container: Container, token: unknown, service: Service): Match {
  const value = service.provider.startedIn?.(container);
  if (value !== undefined) return { provision: { kind: 'value', value }, service };
  const { lifecycle } = service.options;
  if (lifecycle !== Singleton && lifecycle !== ContainerScoped)
    return { provision: provisionOf(service), service };
  return {
    provision: provisionOf(service),
    service,
    owner: service.copiedTo ?? ownerOf(container, token, service),
  };
}

/** Converts a registration to a provision. Checks the provider's fields in the same order as tsyringe. */
function provisionOf({ provider: { useValue, useToken, useClass, useFactory } }: Service): Provision {
  if (useValue !== undefined && useValue !== null) return { kind: 'value', value: useValue };
  if (useToken) return { kind: 'alias', token: useToken };
  return useFactory && !useClass ? { kind: 'factory', factory: useFactory } : classProvision(useClass);
}

function classProvision(type: unknown): Provision {
  if (isDelayed(type)) return { kind: 'delayed', delayed: type };
  if (!isConstructor(type)) throw typeof type === 'function' ? notAClassError() : noValueError();
  const errorFor = reservedClasses.get(type);
  if (errorFor) throw errorFor(type);
  return { kind: 'class', type };
}

/** Returns a token's registrations from the nearest container that has any. The last registration takes precedence. */
export function servicesFor(container: Container, token: unknown): Service[] | undefined {
  let isolated: Container | undefined;
  for (let at: Container | undefined = container; at; at = at.parent) {
    if (at.disposed) throw new InjectionError('the container is disposed');
    const services = servicesIn(at, token);
    const hasScoped = services?.some(isContainerScoped);
    // A container-scoped service stores its instance on the registration, so tsyringe copies the token's registrations
    // into each new child container. Look past those copies, which lack whatever an ancestor has registered since.
    if (services && !(hasScoped && isCopied(services, at, token)))
      return isolated || (hasScoped && at !== container)
        ? copiesFor(container, isolated, token, services)
        : services;
    if (isIsolated(at)) isolated ??= at;
  }
  return undefined;
}

/** Returns whether the container itself has a registration of the token. tsyringe's copies of a parent's do not count. */
export function hasOwnService(container: Container, token: unknown): boolean {
  const services = servicesIn(container, token);
  return !!services && !isCopied(services, container, token);
}

/** Replaces those of an ancestor's registrations whose instance belongs in `container`, or in the `isolated` container. */
function copiesFor(
  container: Container,
  isolated: Container | undefined,
  token: unknown,
  services: readonly Service[],
): Service[] {
  return services.map((service) => {
    if (isContainerScoped(service)) return copyIn(container, token, service);
    return isolated && service.options.lifecycle === Singleton ? copyIn(isolated, token, service) : service;
  });
}

/** Returns whether a container's registrations of a token are only copies of an ancestor's. */
function isCopied(services: readonly Service[], { parent }: Container, token: unknown): boolean {
  const { provider } = services[services.length - 1] ?? {};
  for (let at = parent; at; at = at.parent)
    if (servicesIn(at, token)?.some((service) => service.provider === provider)) return true;
  return false;
}

/**
 * Returns the container's own copy of an ancestor's registration. If tsyringe has made none, the copy
 * is created here, and is stored with the original registration as its key. Under the service's token, the copy would
 * hide the ancestor's other registrations from tsyringe's own resolver.
 */
function copyIn(container: Container, token: unknown, service: Service): Service {
  const { provider, options } = service;
  const copy =
    servicesIn(container, token)?.find((each) => each.provider === provider) ??
    servicesIn(container, service)?.[0];
  if (copy) return copy;
  const created = { provider, options, copiedTo: container };
  setServices(container, service, [created]);
  return created;
}

function isContainerScoped({ options }: Service): boolean {
  return options.lifecycle === ContainerScoped;
}

/**
 * Returns the container in which a service was registered. tsyringe may copy a parent's registrations into a child
 * container, so several containers can list the same registration. The topmost of them is the owner.
 */
function ownerOf(container: Container, token: unknown, service: Service): Container {
  let owner = container;
  for (let at = container.parent; at; at = at.parent) {
    if (servicesIn(at, token)?.includes(service)) owner = at;
  }
  return owner;
}
