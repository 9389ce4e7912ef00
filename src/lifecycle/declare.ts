// Implements `provide`: checks its arguments, and registers the service in the scope's container.
import { cached } from '../core/cached';
import { isConstructor, isSchema, isToken, needsNew } from '../core/inspect';
import type { Class, Token } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import type { Run } from '../engine/plan';
import type { Issue } from '../errors/build-error';
import { issue } from '../errors/issues';
import { expected } from '../errors/messages';
import {
  assertBoolean,
  assertFunction,
  assertToken,
  refuse,
  RegistrationError,
} from '../errors/registration-error';
import { serviceName } from '../injection/injection-error';
import { hasOwnService, servicesFor } from '../injection/provisions';
import { servicesIn, setServices, TRANSIENT, type Container } from '../injection/tsyringe';
import { providedClasses } from '../registry/declarations';
import type { Scope } from '../registry/scope';
import { leaveBorrowedContainer } from './borrowed-container';
import type { ProvideOptions } from './options';
import { ProvidedService } from './provided-service';
import { reserveClass, singletonConflict } from './reserved-classes';

/** The provided services of each container, by token. tsyringe's `reset()` does not remove them from here. */
const declared = new WeakMap<Container, Map<unknown, ProvidedService>>();

export function declareService(scope: Scope, token: unknown, given: ProvideOptions | undefined): void {
  scope.assertOpen('provide a service');
  const service = toService(scope, token, given);
  const { injector } = scope;
  const { container } = injector;
  const services = cached(declared, container, () => new Map<unknown, ProvidedService>());
  const earlier = services.get(token);
  // As with `register`, the same declaration again is harmless.
  if (earlier?.scope === scope && earlier.options === service.options && !given?.replace) return;
  const conflict = singletonConflict(token);
  if (conflict) refuse(`Cannot provide ${service.name}`, conflict);
  if (!service.options.replace && hasOwnService(container, token))
    throw new RegistrationError(
      'DUPLICATE_FACTORY',
      `Cannot provide ${service.name}: the container already has a registration for it. Remove that registration or its @singleton(), or pass replace: true`,
    );

  if (servicesFor(container, token)) scope.forgetServices();
  services.set(token, service);
  register(service);
  if (!service.from) reserveClass(token as Class, container);
  if (injector.borrowerInstances)
    injector.beforeClosing ??= () => {
      const own = [...services.values()].filter((each) => each.scope === scope);
      for (const each of own) services.delete(each.token);
      leaveBorrowedContainer(injector, own);
    };
}

/**
 * Returns the provided services that are in effect in a scope, an ancestor's first. Also brings the containers up to
 * date: a service is registered again after `reset()`, and is unregistered if a later registration has replaced it.
 */
export function providedServicesOf({ injector: { container } }: Scope): ProvidedService[] {
  const services = declaredFor(container);
  for (const service of services) {
    const holder = service.scope.injector.container;
    const registered = servicesIn(holder, service.token);
    if (!registered) register(service);
    else if (registered.at(-1)?.provider !== service) service.unregister();
  }
  return services.filter((service) => servicesFor(container, service.token)?.at(-1)?.provider === service);
}

/** Returns an issue for each class that has got `@singleton()` after its `@provide()`. */
export function singletonIssues({ injector: { container } }: Scope): Issue[] {
  return declaredFor(container)
    .map(({ token }) => singletonConflict(token))
    .filter((conflict) => conflict !== undefined)
    .map((conflict) => issue('INJECTION_FAILED', conflict));
}

function declaredFor(container: Container): ProvidedService[] {
  const own = declared.get(container)?.values() ?? [];
  return [...(container.parent ? declaredFor(container.parent) : []), ...own];
}

function register(service: ProvidedService): void {
  setServices(service.scope.injector.container, service.token, [{ provider: service, options: TRANSIENT }]);
}

const NO_OPTIONS: ProvideOptions = {};

function toService(scope: Scope, token: unknown, given: ProvideOptions | undefined): ProvidedService {
  if (typeof token !== 'string' && typeof token !== 'symbol' && !isConstructor(token))
    throw new RegistrationError(
      'INVALID_TOKEN',
      `Cannot provide a service: ${expected('a class, a string or a symbol', token)}`,
    );
  const name = serviceName(token);
  const place = `Cannot provide ${name}`;
  if (given !== undefined && (typeof given !== 'object' || isToken(given)))
    refuse(place, expected('options such as { from }', given));
  // As `register` does, start from the decorator's options.
  const decorated: ProvideOptions | undefined = providedClasses.get(token as object);
  const options =
    decorated && given && !given.from
      ? { ...decorated, replace: false, ...given }
      : (given ?? decorated ?? NO_OPTIONS);
  const { from, inject, stop, dispose, replace = false } = options;
  if (from === undefined && typeof token !== 'function')
    refuse(place, 'the option from is missing. Pass the token or the function that builds the service');
  if (inject !== undefined && (from !== undefined || !Array.isArray(inject)))
    refuse(place, 'inject takes an array, and is for a class with no from. In from, use service()');
  if (stop !== undefined) assertFunction(stop, place, 'a function as stop');
  if (dispose !== undefined) assertFunction(dispose, place, 'a function as dispose');
  assertBoolean(replace, 'replace', place);
  return new ProvidedService(
    scope,
    token,
    name,
    options,
    from === undefined ? from : toToken(from, scope, place),
  );
}

function toToken(from: unknown, scope: Scope, place: string): Token {
  // A class that was compiled to an ES5 `function` looks like a factory function, and only its registration tells.
  if (typeof from === 'function' && !needsNew(from) && !isSchema(from) && !scope.table.find(from)) {
    const name = from.name && from.name !== 'from' ? from.name : 'the function from';
    return new FromFunction(name, { kind: 'factory' }, () => callback(name, from as Run));
  }
  assertToken(from, `${place} from that value`);
  return from;
}

/** The key of a `from` that is a function. */
export class FromFunction extends Composite {}
