import { isClass, isConstructor, nameOf } from '../core/inspect';
import type { Class } from '../core/types';
import type { Issue } from '../errors/build-error';
import { issue } from '../errors/issues';
import { messageOf, quote } from '../errors/text';
import { parameterText } from './parameters';
import { isDelayed, isInjectable } from './tsyringe';

/** Thrown when a service cannot be created. `cause` is the error from its constructor or `useFactory`, if any. */
export class InjectionError extends Error {}

/** Returns the `INJECTION_FAILED` issue for a value that was thrown while creating `what`. */
export function injectionIssue(what: string, thrown: unknown, maker = 'its constructor'): Issue {
  const start = `cannot make ${what}: `;
  if (!(thrown instanceof InjectionError)) {
    return issue('INJECTION_FAILED', `${start}${maker} failed: ${messageOf(thrown)}`, {
      cause: thrown,
    });
  }
  return issue(
    'INJECTION_FAILED',
    start + thrown.message,
    'cause' in thrown ? { cause: thrown.cause } : undefined,
  );
}

export function serviceName(token: unknown): string {
  if (isDelayed(token)) return nameOf(token.wrap());
  return isConstructor(token) ? nameOf(token) : quote(token);
}

/** Returns an error that names the constructor parameter, followed by the reason why its service failed. */
export function parameterError(type: Class, index: number, token: unknown, thrown: unknown): InjectionError {
  const place = `${parameterText(type, index)} of ${nameOf(type)}`;
  if (thrown instanceof InjectionError) {
    return new InjectionError(
      `${place}: ${thrown.message}`,
      'cause' in thrown ? { cause: thrown.cause } : {},
    );
  }
  return new InjectionError(`${place}: making ${serviceName(token)} failed: ${messageOf(thrown)}`, {
    cause: thrown,
  });
}

/**
 * The types that `emitDecoratorMetadata` records for a parameter whose type is not a user's class. For example, an
 * interface is recorded as `Object`. Such a type does not say which service to inject.
 */
const PLACEHOLDER_TYPES: readonly unknown[] = [
  Object,
  Function,
  Array,
  String,
  Number,
  Boolean,
  Symbol,
  BigInt,
  Promise,
];

/** Returns the error that explains why an unregistered token cannot be constructed, or `undefined` if it can be. */
export function lookupError(token: unknown, strict: boolean): InjectionError | undefined {
  if (token === undefined) {
    return new InjectionError(
      'its service is not declared. Name it in inject: [...] or with @inject(), or decorate the class and ' +
        'turn on emitDecoratorMetadata. If it is declared, a circular import left it undefined: use delay(). ' +
        'If the constructor is inherited and needs nothing, use inject: [], or @injectable() on a service',
    );
  }
  if (PLACEHOLDER_TYPES.includes(token)) {
    return new InjectionError(
      `its type is known only as ${nameOf(token)}. Name its service in inject: [...] or with @inject()`,
    );
  }
  if (strict && isClass(token) && isInjectable(token) === false) {
    return new InjectionError(
      `${nameOf(token)} is neither registered nor injectable, and strict mode does not construct such a class. ` +
        'Register its instance in the container, or give it @singleton() or @injectable(). ' +
        'If only a scope has the instance, build and validate in that scope',
    );
  }
  if (isConstructor(token) || isDelayed(token)) return undefined;
  return new InjectionError(`no service is registered as ${quote(token)}. Register it in the container`);
}

export function asyncProviderError(token: unknown): InjectionError {
  return new InjectionError(
    `the provider of ${serviceName(token)} gives a promise, which tsyringe does not await. ` +
      'Await it at start-up, and register the instance, or declare it with registry.provide()',
  );
}

export const IS_A_PROMISE =
  'is a promise, which tsyringe injects without awaiting it. To inject its result, declare it with registry.provide(token, { from })';

export function scopeOnlyError(token: unknown): InjectionError {
  return new InjectionError(
    `only a scope has ${serviceName(token)}, and a singleton is made by the container that registered it. ` +
      'Give the singleton that needs it a scoped lifetime',
  );
}

/**
 * Returns the error for a service that is registered with `useValue: undefined` or `useValue: null`. tsyringe does not
 * recognize those as values, and would try to construct a class instead.
 */
export function noValueError(): InjectionError {
  return new InjectionError('its service is registered with the value undefined or null');
}

export function notAClassError(): InjectionError {
  return new InjectionError('its useClass is a function which is not a class. Use useFactory or useValue');
}

export function cycleError(tokens: readonly unknown[]): InjectionError {
  return new InjectionError(
    `the services form a cycle, ${tokens.map(serviceName).join(' → ')}. Break it, or inject one with delay()`,
  );
}

export function closedError(token: unknown): InjectionError {
  return new InjectionError(
    `the useFactory of ${serviceName(token)} returned an instance that was disposed with the scope that resolved it first. ` +
      'In place of a cache such as instanceCachingFactory, use registerSingleton',
  );
}
