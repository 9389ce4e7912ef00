import { isClass } from '../tokens/inspect';
import type { Class } from '../tokens/types';
import { ownerOf, servicesFor } from './containers';
import { cycle, failedParameter, noValue, unresolvable, type InjectionError } from './injection-error';
import { parametersOf } from './parameters';
import { asksForRegistry } from './registry-provider';
import { isDelayed, Singleton, type Container, type Parameter } from './tsyringe';

/** What a walk has entered. A `delay()` may lead back to those above it, which is no cycle. */
type Trail = readonly { readonly container: Container; readonly token: unknown }[];

/**
 * Follows the way that a `Resolution` would take and reports every dead end, but makes nothing. It cannot
 * see into a `useFactory`, or foresee that a constructor throws.
 */
export function problemsOf(
  container: Container,
  type: Class,
  inject: readonly unknown[] | undefined,
): InjectionError[] {
  const sound = new Map<unknown, Container>();

  function enter(
    at: Container,
    token: unknown,
    trail: Trail,
    walk: (trail: Trail) => InjectionError[],
  ): InjectionError[] {
    if (sound.get(token) === at) return [];
    const start = trail.findIndex((step) => step.token === token && step.container === at);
    if (start >= 0) {
      const loop = [...trail.slice(start).map((step) => step.token), token];
      return loop.some(isDelayed) ? [] : [cycle(loop)];
    }
    const problems = walk([...trail, { container: at, token }]);
    if (!problems.length) sound.set(token, at);
    return problems;
  }

  function ofClass(
    at: Container,
    target: unknown,
    trail: Trail,
    list?: readonly unknown[],
  ): InjectionError[] {
    return enter(at, target, trail, (inside) => {
      if (isDelayed(target)) return ofToken(at, { token: target.wrap() }, inside);
      if (!isClass(target)) return [noValue()];
      return parametersOf(target, list).flatMap((parameter, index) =>
        [
          ...ofToken(at, parameter, inside),
          ...(parameter.transform ? ofToken(at, { token: parameter.transform }, inside) : []),
        ].map((problem) => failedParameter(target, index, parameter.token, problem)),
      );
    });
  }

  function ofToken(
    at: Container,
    { token, multiple, isOptional }: Parameter,
    trail: Trail,
  ): InjectionError[] {
    const services = servicesFor(at, token);
    if (asksForRegistry(token, services)) return [];
    if (!services) {
      if (isOptional && (typeof token === 'string' || typeof token === 'symbol')) return [];
      const problem = unresolvable(token);
      return problem ? [problem] : ofClass(at, token, trail);
    }
    return (multiple ? services : services.slice(-1)).flatMap((service) => {
      const { useClass, useToken } = service.provider;
      const owner = service.options.lifecycle === Singleton ? ownerOf(at, token, service) : at;
      if (service.instance !== undefined) return [];
      if (useClass) return ofClass(owner, useClass, trail);
      return useToken
        ? enter(owner, token, trail, (inside) => ofToken(owner, { token: useToken }, inside))
        : [];
    });
  }

  return ofClass(container, type, [], inject);
}
