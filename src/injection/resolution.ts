import { pinnedByContract } from '../tokens/casts';
import { isClass } from '../tokens/inspect';
import type { Class } from '../tokens/types';
import { isDisposable, ownerOf, servicesFor } from './containers';
import {
  cycle,
  failedParameter,
  InjectionError,
  noValue,
  serviceName,
  unresolvable,
} from './injection-error';
import { parametersOf } from './parameters';
import { asksForRegistry, registryOf } from './registry-provider';
import {
  ContainerScoped,
  hasInterceptors,
  isDelayed,
  ResolutionScoped,
  Singleton,
  type Container,
  type Delayed,
  type Disposable,
  type Parameter,
  type Service,
} from './tsyringe';

/** What is being made right now, outermost first. Resolving is synchronous, so one list serves all. */
const trail: { readonly container: Container; readonly maker: unknown; readonly token: unknown }[] = [];

/** Notes that `maker` is at work, or throws if it already is. The caller pops the trail when it is done. */
function enter(container: Container, maker: unknown, token: unknown): void {
  const start = trail.findIndex((step) => step.maker === maker && step.container === container);
  if (start >= 0) throw cycle([...trail.slice(start).map((step) => step.token), token]);
  trail.push({ container, maker, token });
}

/**
 * Makes one object and its dependencies from tsyringe's registrations. It stands in for tsyringe's own
 * resolver, which cannot be told who owns a singleton, loses causes and does not see cycles.
 */
export class Resolution {
  #shared: Map<Service, unknown> | undefined;

  /**
   * @param made Takes the disposable instances that no registration keeps. Without it they are not kept.
   * @param registry What a service that asks for `Registry` gets, if not the one of the container.
   */
  constructor(
    private readonly container: Container,
    private readonly made?: Set<Disposable>,
    private readonly registry?: object,
  ) {}

  resolve({ token, multiple, isOptional }: Parameter): unknown {
    const { container } = this;
    const services = servicesFor(container, token);
    if (asksForRegistry(token, services)) {
      const registry = this.registry ?? registryOf(container);
      return multiple ? [registry] : registry;
    }
    if (!services) {
      if (isOptional && (typeof token === 'string' || typeof token === 'symbol'))
        return multiple ? [] : undefined;
      const problem = unresolvable(token);
      if (problem) throw problem;
    }
    const kind = multiple ? 'All' : 'Single';
    const intercepted = hasInterceptors(container);
    if (intercepted) container.executePreResolutionInterceptor(token, kind);
    const make = (service: Service | undefined): unknown =>
      service ? this.#serve(token, service) : this.construct(pinnedByContract(token));
    const result = multiple ? (services ?? [undefined]).map(make) : make(services?.at(-1));
    if (intercepted) container.executePostResolutionInterceptor(token, result, kind);
    return result;
  }

  construct(type: Class | Delayed, inject?: readonly unknown[]): unknown {
    if (isDelayed(type)) return type.createProxy((token) => this.resolve({ token }));
    if (!isClass(type)) throw noValue();
    enter(this.container, type, type);
    try {
      const services = parametersOf(type, inject).map((parameter, index) =>
        this.#argument(type, parameter, index),
      );
      const instance = new (pinnedByContract<new (...services: unknown[]) => unknown>(type))(...services);
      if (isDisposable(instance)) this.made?.add(instance);
      return instance;
    } finally {
      trail.pop();
    }
  }

  #argument(type: Class, parameter: Parameter, index: number): unknown {
    const { token, isOptional, transform, transformArgs = [] } = parameter;
    try {
      const value = this.resolve(parameter);
      if (value === undefined && !isOptional) {
        throw new InjectionError(`the provider of ${serviceName(token)} returned undefined`);
      }
      if (!transform) return value;
      const transformer = pinnedByContract<{ transform(...values: unknown[]): unknown }>(
        this.resolve({ token: transform }),
      );
      return transformer.transform(value, ...transformArgs);
    } catch (thrown) {
      throw failedParameter(type, index, token, thrown);
    }
  }

  #serve(token: unknown, service: Service): unknown {
    const { lifecycle } = service.options;
    if (lifecycle === Singleton || lifecycle === ContainerScoped) {
      if (service.instance === undefined) {
        // Its owner makes it afresh, so that it holds nothing of the scope that happens to ask first.
        const owner = ownerOf(this.container, token, service);
        service.instance = new Resolution(owner, owner.disposables).#provide(token, service);
      }
      return service.instance;
    }
    if (lifecycle !== ResolutionScoped) return this.#provide(token, service);
    const shared = (this.#shared ??= new Map());
    if (!shared.has(service)) shared.set(service, this.#provide(token, service));
    return shared.get(service);
  }

  #provide(token: unknown, { provider }: Service): unknown {
    const { useValue, useClass, useToken } = provider;
    if (useValue !== undefined && useValue !== null) return useValue;
    if (useClass) return this.construct(useClass);
    enter(this.container, provider, token);
    try {
      return provider.useFactory ? provider.useFactory(this.container) : this.resolve({ token: useToken });
    } finally {
      trail.pop();
    }
  }
}
