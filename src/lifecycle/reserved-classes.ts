// Keeps both resolvers from constructing a provided class, because such an instance would never start. They would do so
// for another registration of the class, for `@singleton()`, and once `container.reset()` has removed the provider.
import { nameOf } from '../core/inspect';
import type { Class } from '../core/types';
import { propertyOf } from '../core/values';
import { InjectionError } from '../injection/injection-error';
import { reservedClasses } from '../injection/not-started';
import { OWNER } from '../injection/owned-container';
import { globalContainer, injectInstead, servicesIn, Singleton, type Container } from '../injection/tsyringe';
import { providedClasses } from '../registry/declarations';

/** Reserves a class that has `@provide()` or a `start` method. Any other class may also be an ordinary service. */
export function reserveClass(type: Class, container: Container): void {
  const isDecorated = providedClasses.has(type);
  if (!isDecorated && typeof propertyOf(type.prototype, 'start') !== 'function') return;
  reservedClasses.set(type, errorFor);
  // A container that this package created does not use tsyringe's resolver.
  if (!isDecorated && OWNER in container) return;
  injectInstead(type, function Refusal() {
    throw errorFor(type);
  });
}

/** Makes the global container refuse a class with `@provide()` if a later `@singleton()` has registered the class. */
export function watchForSingleton(type: Class): void {
  globalContainer.beforeResolution(type as never, () => {
    const conflict = singletonConflict(type);
    if (conflict) throw new InjectionError(conflict);
  });
}

/** Returns the message for a class that has both `@provide()` and `@singleton()`, or `undefined` for any other token. */
export function singletonConflict(token: unknown): string | undefined {
  if (!providedClasses.has(token as object)) return undefined;
  const services = servicesIn(globalContainer, token);
  return services?.some(
    ({ provider, options }) => provider.useClass === token && options.lifecycle === Singleton,
  )
    ? `${nameOf(token)} has both @provide() and @singleton(). Remove @singleton(): a provided service is a singleton`
    : undefined;
}

function errorFor(type: Class): InjectionError {
  const name = nameOf(type);
  return new InjectionError(
    singletonConflict(type) ??
      `${name} is a provided service, and this instance would never start. To give it another token, register { useToken: ${name} }. ` +
        'After container.reset(), call start() again. In another registry, provide it and call start() there',
  );
}
