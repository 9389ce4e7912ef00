// Makes `Registry` injectable: a service receives the registry of the container that resolves the service.
import type { Class } from '../core/types';
import { warnOnce } from '../errors/warn-once';
import { serviceName } from './injection-error';
import { OWNER, type OwnedContainer } from './owned-container';
import { declareParameters } from './parameters';
import {
  globalContainer,
  hasOwnServices,
  requestedTokens,
  servicesIn,
  Singleton,
  type Container,
  type Provider,
  type Service,
} from './tsyringe';

/** One of the open registries that use a container, linked to the next older and the next newer of them. */
interface User {
  readonly registry: object;
  older: User | undefined;
  newer?: User | undefined;
}

/** Maps a container that this package did not create, and so cannot give a property, to its newest open registry. */
const newestUsers = new WeakMap<Container, User | undefined>();

export function hasHadRegistry(container: Container): boolean {
  return newestUsers.has(container);
}

/** Makes `registry` the one that the container's services inject. Returns the function that undoes this. */
export function addRegistry(container: Container, registry: object): () => void {
  const user: User = { registry, older: newestUsers.get(container) };
  if (user.older) user.older.newer = user;
  newestUsers.set(container, user);
  return () => {
    const { older, newer } = user;
    if (older) older.newer = newer;
    if (newer) newer.older = older;
    else newestUsers.set(container, older);
  };
}

/**
 * The provider that is registered for `Registry` in the global container, so that tsyringe's own `container.resolve()`
 * can inject a registry. `container.reset()` removes this registration. This package's resolver, `Resolution`, is not
 * affected by that, because it recognizes the `Registry` token itself (see `asksForRegistry`).
 */
const provider: Provider = {
  useFactory(container) {
    warnAboutSingletons(container);
    return registryOf(container);
  },
};
/**
 * The `Registry` class. It stays `null` if a bundler has dropped that class as unused. The initial value cannot be
 * `undefined`: a constructor parameter with no declared service has the token `undefined`, and `asksForRegistry` would
 * mistake it for a request for the registry.
 */
let registryClass: Class | null = null;

/** Returns the root of a registry's scopes. It is set together with `registryClass`. */
let rootOf: (registry: object) => object;
const warnedRoots = new WeakSet();

const SKIPS_SERVICES =
  'factory-registry: a service of a child container injects Registry, and gets a registry whose builds do not see ' +
  "that container's registrations. Make a scope for the container with registry.createScope({ container })";

const KEEPS_SCOPE =
  "is a singleton that a child container resolved first, so it keeps that child's Registry and builds with the child's " +
  'services for every caller. Resolve it from its own container at start-up, or make it ContainerScoped';

function ownRegistryOf(container: OwnedContainer): object | undefined {
  return (container[OWNER] ?? newestUsers.get(container))?.registry;
}

/** Returns the registry of a container, or else the registry of its nearest ancestor that has one. */
export function registryOf(container: Container): object | undefined {
  const skipped: Container[] = [];
  for (let at: Container | undefined = container; at; at = at.parent) {
    const registry = ownRegistryOf(at);
    if (!registry) {
      skipped.push(at);
      continue;
    }
    if (!warnedRoots.has(rootOf(registry)) && skipped.some(hasOwnServices)) {
      warnedRoots.add(rootOf(registry));
      console.warn(SKIPS_SERVICES);
    }
    return registry;
  }
  return undefined;
}

/**
 * Warns if tsyringe's own resolver is creating an ancestor's singleton in a child container that has another registry.
 * The singleton would keep that registry, and build with its services for every caller. The resolver does not say who
 * asks for `Registry`, so the provider cannot safely choose the singleton's own registry instead.
 */
function warnAboutSingletons(container: Container): void {
  let hasOwnRegistry = false;
  for (let child = container, at = container.parent; at; child = at, at = at.parent) {
    hasOwnRegistry ||= !!ownRegistryOf(child);
    for (const token of hasOwnRegistry ? requestedTokens(container) : []) {
      const service = servicesIn(at, token)?.at(-1);
      if (service?.options.lifecycle !== Singleton || service.instance !== undefined) continue;
      if (!isHidden(token, container, at))
        warnOnce(service, 'keepsScope', () => KEEPS_SCOPE, serviceName(token));
    }
  }
}

/** Returns whether a container below `ancestor` has its own registration of the token. */
function isHidden(token: unknown, container: Container | undefined, ancestor: Container): boolean {
  return (
    !!container &&
    container !== ancestor &&
    (!!servicesIn(container, token) || isHidden(token, container.parent, ancestor))
  );
}

export function asksForRegistry(token: unknown, services: readonly Service[] | undefined): boolean {
  return token === registryClass && (!services || services.at(-1)?.provider === provider);
}

export function provideRegistry(type: Class, findRoot: typeof rootOf): void {
  registryClass = type;
  rootOf = findRoot;
  // After `container.reset()` has removed the provider, tsyringe would silently construct a new, empty `Registry`. To
  // prevent that, declare a constructor dependency on `Unregistered`, which throws an error that names the fix.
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
