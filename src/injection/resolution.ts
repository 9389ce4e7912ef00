import { isClass } from '../core/inspect';
import type { Class } from '../core/types';
import { isReference } from '../core/values';
import { warnOnce } from '../errors/warn-once';
import { disposableFor, findRecord, recordOf } from './disposal';
import {
  asyncProviderError,
  closedError,
  InjectionError,
  IS_A_PROMISE,
  parameterError,
  serviceName,
} from './injection-error';
import { early } from './not-started';
import { parametersOfService } from './parameters';
import { matchesFor, type Match, type Requester } from './provisions';
import { OWNER, type OwnedContainer, type Tracker } from './owned-container';
import { registryOf } from './registry-provider';
import { ServiceStack } from './service-stack';
import {
  hasInterceptors,
  ResolutionScoped,
  type Container,
  type DelayedToken,
  type Parameter,
  type Service,
} from './tsyringe';

/**
 * The services that are being created, for detecting cycles. All `Resolution` objects share this stack, so that a cycle
 * is also found when a `useFactory` calls `container.resolve`. Sharing is safe, because resolving is synchronous.
 */
const stack = new ServiceStack();

/**
 * Creates one object and its dependencies from tsyringe's registrations. This replaces tsyringe's own resolver, which
 * has three problems: it creates a parent container's singleton with the services of whichever child asks first, it
 * drops the causes of errors, and it does not detect cycles.
 */
export class Resolution {
  /**
   * @param made Collects the disposable instances that this resolution constructs, so that they can be disposed later.
   * If omitted, they are not tracked. Singletons and container-scoped services go to their own container's set instead.
   * @param registry The value to inject for `Registry`. Defaults to the container's registry.
   * @param cache Holds the instances of services with `Lifecycle.ResolutionScoped`.
   */
  constructor(
    private readonly container: Container,
    private readonly requester: Requester,
    private readonly made?: Tracker,
    private readonly registry?: object,
    private readonly cache: ResolutionCache = {},
  ) {}

  /**
   * Returns the service for a parameter, and runs the container's interceptors.
   *
   * @param injected Whether the result is passed to a constructor, which cannot await a promise.
   */
  resolve(parameter: Parameter, injected = false): unknown {
    const { container } = this;
    const { token, multiple } = parameter;
    const matches = matchesFor(container, parameter, this.requester, true);
    const kind = multiple ? 'All' : 'Single';
    const intercepted = matches.length > 0 && hasInterceptors(container);
    if (intercepted) container.executePreResolutionInterceptor(token, kind);
    const result = multiple
      ? matches.map((match) => this.#instance(token, match, injected))
      : matches[0] && this.#instance(token, matches[0], injected);
    if (intercepted) container.executePostResolutionInterceptor(token, result, kind);
    return result;
  }

  /** Resolves a constructor argument. Throws if the result is `undefined` and the parameter is not optional. */
  required(parameter: Parameter): unknown {
    const value = this.resolve(parameter, !parameter.transform);
    if (value !== undefined || parameter.isOptional) return value;
    throw new InjectionError(
      `the provider of ${serviceName(parameter.token)} returned undefined. If it may, use @inject(token, { isOptional: true })`,
    );
  }

  /** @param made Collects the instance itself. Its transient services are collected in any case. */
  construct(
    type: Class,
    parameters: readonly Parameter[],
    made: Tracker | null = this.made ?? null,
  ): unknown {
    return this.#within(type, type, () => {
      const services = parameters.map((parameter, index) => this.#argument(type, parameter, index));
      const instance = newInstance(type, services);
      const disposable = made && disposableFor(instance);
      if (disposable) {
        made.add(disposable);
        recordOf(instance).state = 'open';
      }
      return instance;
    });
  }

  #argument(type: Class, parameter: Parameter, index: number): unknown {
    const { token, transform } = parameter;
    try {
      if (!transform) return this.#resolutionFor(parameter).required(parameter);
      const transformer = this.#resolutionFor(parameter).resolve({ token: transform }) as Transformer;
      return transformer.transform(
        this.#resolutionFor(parameter).required(parameter),
        ...(parameter.transformArgs ?? []),
      );
    } catch (thrown) {
      throw parameterError(type, index, token, thrown);
    }
  }

  /**
   * Returns the resolution to use for a parameter. As in tsyringe, an `@injectAll` parameter shares no
   * resolution-scoped instances with the other parameters.
   */
  #resolutionFor({ multiple }: Parameter): Resolution {
    return multiple ? new Resolution(this.container, this.requester, this.made, this.registry) : this;
  }

  #instance(token: unknown, match: Match, injected: boolean): unknown {
    const instance = match.service?.instance ?? this.#cachedOrNew(token, match);
    // A constructor that asks for a class expects an instance, so a promise from an async provider is an error. A
    // string or symbol token may really stand for a promise, so that is allowed. In both cases `ignoreIfPromise` marks
    // the promise as handled, because nothing would await it if the build failed.
    if (injected && ignoreIfPromise(instance, match) && token !== Promise) {
      if (isClass(token)) throw asyncProviderError(token);
      if (this.requester.strict && match.service)
        warnOnce(match.service, 'promise', () => IS_A_PROMISE, `the service ${serviceName(token)}`);
    }
    const record = findRecord(instance);
    if (record?.state === 'closed' && match.provision.kind === 'factory') throw closedError(token);
    const dependent = record && stack.current;
    if (dependent) (dependent.dependencies ??= []).push(instance);
    return instance;
  }

  #cachedOrNew(token: unknown, match: Match): unknown {
    const { service, owner } = match;
    if (service && owner) {
      // Resolve the dependencies in the container that owns the registration, not in the container that asked.
      // Otherwise a parent's singleton would keep the services of whichever child scope happened to request it first.
      return (service.instance ??= new Resolution(
        owner,
        this.requester,
        (owner as OwnedContainer)[OWNER] ?? owner.disposables,
        undefined,
        this.cache,
      ).#provide(token, match));
    }
    if (service?.options.lifecycle !== ResolutionScoped) return this.#provide(token, match);
    const byContainer = (this.cache.instances ??= new Map<Container, Map<Service, unknown>>());
    const instances = byContainer.get(this.container) ?? new Map<Service, unknown>();
    byContainer.set(this.container, instances);
    if (!instances.has(service)) instances.set(service, this.#provide(token, match));
    return instances.get(service);
  }

  #provide(token: unknown, { provision, service }: Match): unknown {
    if (provision.kind === 'value') return provision.value;
    if (provision.kind === 'class')
      return this.construct(provision.type, parametersOfService(provision.type, !!service));
    if (provision.kind === 'registry') return this.registry ?? registryOf(this.container);
    if (provision.kind === 'delayed') return this.#proxy(provision.delayed);
    return this.#within(service, token, () =>
      provision.kind === 'alias'
        ? this.resolve({ token: provision.token })
        : provision.factory.call(service?.provider, this.container),
    );
  }

  #proxy(delayed: DelayedToken): unknown {
    const proxy = delayed.createProxy((type) => {
      const target = this.resolve({ token: type }, true);
      recordOf(proxy).dependencies = [target];
      return target;
    }) as object;
    recordOf(proxy).isProxy = true;
    return proxy;
  }

  #within(id: unknown, token: unknown, make: () => unknown): unknown {
    const problem = stack.cycleAt(this.container, id, token);
    if (problem) throw problem;
    return stack.within(this.container, id, token, () => {
      const instance = make();
      const dependencies = stack.current?.dependencies;
      // Keep the first list that was recorded for an instance. A `useFactory` may return the same long-lived object to
      // every scope, and that object must not collect the services of each scope.
      if (dependencies && isReference(instance) && !dependencies.includes(instance)) {
        const record = recordOf(instance);
        if (!record.dependencies.length) record.dependencies = dependencies;
      }
      return instance;
    });
  }
}

/**
 * The instances of services with `Lifecycle.ResolutionScoped`. They are stored per container, so that a parent
 * container's singleton is never injected with an instance that was created for a child scope.
 */
interface ResolutionCache {
  instances?: Map<Container, Map<Service, unknown>>;
}

function newInstance(type: Class, services: readonly unknown[]): object {
  try {
    return Reflect.construct(type, services) as object;
  } catch (thrown) {
    // `start` must not retry after a `resolve` in a constructor, because a singleton's constructor may run only once.
    early.request = undefined;
    throw thrown;
  }
}

interface Transformer {
  transform(...values: unknown[]): unknown;
}

/**
 * Returns whether a provider returned a promise, and marks that promise as handled. Reads no property of the value,
 * because reading from a `delay()` proxy would construct the service too early.
 */
function ignoreIfPromise(value: unknown, { provision: { kind }, service }: Match): boolean {
  if (kind === 'value' ? !service || !(value instanceof Promise) : kind !== 'factory' && kind !== 'alias')
    return false;
  try {
    // This throws for anything but a real promise.
    void Promise.prototype.then.call(value, undefined, () => undefined);
    return true;
  } catch {
    return false;
  }
}
