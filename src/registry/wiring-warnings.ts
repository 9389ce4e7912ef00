// Strict mode's warnings about likely mistakes in lifetimes and tags, which `registry.validate()` prints.
import { choiceBases } from '../core/choice-roles';
import { ancestorsOf, isClass, nameOf } from '../core/inspect';
import { OWN_KEY } from '../core/key-token';
import type { Class } from '../core/types';
import { CaptiveSearch } from '../injection/captives';
import { serviceName } from '../injection/injection-error';
import { parametersOf } from '../injection/parameters';
import {
  chainOf,
  ContainerScoped,
  globalContainer,
  registrationsIn,
  servicesIn,
  Singleton,
  type Container,
} from '../injection/tsyringe';
import type { TokenNode } from '../queries/token-graph';
import type { Lifetime } from './options';
import { warnAboutRegistration, warnIfFamilyHasTwin } from './registration-warnings';
import type { Scope } from './scope';
import { warnAboutDefinition } from './strict-warnings';
import { warnOnce } from '../errors/warn-once';

export function warnAboutWiring(scope: Scope, nodes: readonly TokenNode[]): void {
  const search = new CaptiveSearch();
  for (const { token, definition } of nodes) {
    warnAboutDefinition(definition, scope.planner);
    if (isClass(token) && scope.table.tagsOf(token).length) warnIfInNoFamily(token);
    if (definition.kind === 'service')
      search.visit(
        scope.injector.container,
        { token: definition.service, multiple: definition.all },
        undefined,
      );
    const registration = scope.table.find(token);
    if (definition.kind === 'choice') warnIfFamilyHasTwin(token, scope);
    if (registration) warnAboutRegistration(registration, scope);
    if (registration?.form.kind !== 'class') continue;
    const { form, options } = registration;
    warnIfLifetimeIsIgnored(form.type, options.lifetime);
    const { container } = scope.factoryOwner(token, options).injector;
    for (const parameter of parametersOf(form.type, options.inject))
      search.visit(container, parameter, options.lifetime === 'singleton' ? form.type : undefined);
  }
  warnAboutSecondInstances(scope.injector.container);
  for (const [singleton, services] of search.captives)
    for (const service of services) warnAboutCaptive(singleton, serviceName(service), scope);
}

function warnAboutCaptive(singleton: unknown, service: string, { root }: Scope): void {
  const name = serviceName(singleton);
  const message = `is a singleton that depends on ${service}, which is ContainerScoped. So all scopes share one ${service}. Change either lifetime`;
  // `warnOnce` remembers a warning on an object. The singleton's token may be a string, so use the root scope.
  warnOnce(root, `${name} keeps ${service}`, () => message, name);
}

/** Warns about `container.register('Startable', Db)` for a singleton `Db`, which makes another instance of the class. */
function warnAboutSecondInstances(container: Container): void {
  for (const at of chainOf(container))
    for (const [token, services] of registrationsIn(at))
      for (const { provider } of services) {
        const type = provider.useClass;
        if (!isClass(type) || type === token) continue;
        const own = chainOf(at)
          .map((each) => servicesIn(each, type))
          .find(Boolean);
        if (own?.at(-1)?.options.lifecycle !== Singleton) continue;
        const message = `is registered with the class of the singleton ${nameOf(type)}, so it gets a second instance. To share the singleton, register { useToken: ${nameOf(type)} }`;
        warnOnce(provider, 'secondInstance', () => message, serviceName(token));
      }
}

function warnIfLifetimeIsIgnored(type: Class, lifetime: Lifetime | undefined): void {
  warnOnce(type, 'ignoredLifetime', () => {
    // `@singleton()` and `@scoped()` register their class in the global container, with a lifecycle.
    const lifecycle = servicesIn(globalContainer, type)?.at(-1)?.options.lifecycle;
    if (!lifecycle) return undefined;
    const meant =
      lifecycle === Singleton ? 'singleton' : lifecycle === ContainerScoped ? 'scoped' : 'transient';
    return lifetime === meant
      ? undefined
      : `is a factory class, so the registry ignores its ${meant === 'singleton' ? '@singleton()' : '@scoped()'}. Remove that decorator, and pass the option lifetime: '${meant}'`;
  });
}

function warnIfInNoFamily(type: Class): void {
  // Skip a subclass of a user's model: building that model with no discriminator gives another warning. A user's model
  // inherits `OWN_KEY` from the class that `model()` returns.
  const mayChoose = (base: Class): boolean =>
    choiceBases.has(base) || (OWN_KEY in base && !Object.hasOwn(base, OWN_KEY));
  warnOnce(type, 'inNoFamily', () =>
    ancestorsOf(type).some(mayChoose)
      ? undefined
      : 'has a tag, but belongs to no family. Write extends, not implements, with a base class that has @discriminator. For an interface, register it for named(Family, tag)',
  );
}
