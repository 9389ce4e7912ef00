// What the resolver has to know about provided services. The rest is in `lifecycle/`, which a bundler can drop.
import type { Class } from '../core/types';
import type { InjectionError } from './injection-error';
import type { Container, Provider } from './tsyringe';

/** The classes that only `start` may construct, each with the function that makes the error for any other attempt. */
export const reservedClasses = new WeakMap<Class, (type: Class) => InjectionError>();

/**
 * The latest request for a provided service that had not started. `start` reads the request after a resolution has
 * thrown, waits for that service, and tries again. The error cannot say this, because tsyringe drops its cause.
 */
export const early: {
  isWatched?: boolean;
  request?: { provider: Provider; container: Container } | undefined;
} = {};
