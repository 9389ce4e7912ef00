import { isClass } from '../core/inspect';
import type { Class } from '../core/types';
import { isDisposable, noteDisposable, noteGiven, noteProxy, recording } from './disposal';
import { failedParameter, InjectionError, promised, serviceName } from './injection-error';
import { parametersOfService } from './parameters';
import { matchesFor, type Asker, type Match } from './provisions';
import { registryOf } from './registry-provider';
import { Trail } from './trail';
import {
  hasInterceptors,
  ResolutionScoped,
  type Container,
  type Delayed,
  type Disposable,
  type Parameter,
  type Service,
} from './tsyringe';

/** Resolving is synchronous, and a `useFactory` may start a resolution of its own, so one trail serves all. */
const trail = new Trail();

/**
 * Makes one object and its dependencies from tsyringe's registrations. It stands in for tsyringe's own
 * resolver, which cannot be told who owns a singleton, loses causes and does not see cycles.
 */
export class Resolution {
  /**
   * @param made Takes the disposable instances that no registration keeps. Without it they are not kept.
   * @param registry What a service that asks for `Registry` gets, if not the one of the container.
   * @param shared Holds the resolution-scoped instances.
   */
  constructor(
    private readonly container: Container,
    private readonly asker: Asker,
    private readonly made?: Set<Disposable>,
    private readonly registry?: object,
    private readonly shared: Shared = {},
  ) {}

  /** @param injected Whether the result goes into a constructor, which cannot wait for a promise. */
  resolve(parameter: Parameter, injected = false): unknown {
    const { container } = this;
    const { token, multiple } = parameter;
    const matches = matchesFor(container, parameter, this.asker);
    const kind = multiple ? 'All' : 'Single';
    const intercepted = matches.length > 0 && hasInterceptors(container);
    if (intercepted) container.executePreResolutionInterceptor(token, kind);
    const result = multiple
      ? matches.map((match) => this.#instance(token, match, injected))
      : matches[0] && this.#instance(token, matches[0], injected);
    if (intercepted) container.executePostResolutionInterceptor(token, result, kind);
    return result;
  }

  /** Like `resolve`, but refuses what a constructor should never be given. */
  required(parameter: Parameter): unknown {
    const value = this.resolve(parameter, !parameter.transform);
    if (value !== undefined || parameter.isOptional) return value;
    throw new InjectionError(
      `the provider of ${serviceName(parameter.token)} returned undefined. If it may, use @inject(token, { isOptional: true })`,
    );
  }

  construct(type: Class, parameters: readonly Parameter[]): unknown {
    return this.#within(type, type, () => {
      const services = parameters.map((parameter, index) => this.#argument(type, parameter, index));
      const instance: unknown = Reflect.construct(type, services);
      if (this.made && isDisposable(instance)) {
        this.made.add(instance);
        noteDisposable(instance);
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
      throw failedParameter(type, index, token, thrown);
    }
  }

  /** As in tsyringe, what `@injectAll` leads to shares no resolution-scoped instance with the other parameters. */
  #resolutionFor({ multiple }: Parameter): Resolution {
    return multiple ? new Resolution(this.container, this.asker, this.made, this.registry) : this;
  }

  #instance(token: unknown, match: Match, injected: boolean): unknown {
    const instance = this.#serve(token, match);
    // Under a string or a symbol the promise is injected, but a build that fails leaves nobody to await it.
    if (injected && ignoreIfPromise(instance, match) && isClass(token) && token !== Promise)
      throw promised(token);
    noteGiven(instance);
    return instance;
  }

  #serve(token: unknown, match: Match): unknown {
    const { service, owner } = match;
    if (service && owner) {
      // Its owner makes it, so that it holds nothing of the scope that happens to ask first.
      return (service.instance ??= new Resolution(
        owner,
        this.asker,
        owner.disposables,
        undefined,
        this.shared,
      ).#provide(token, match));
    }
    if (service?.options.lifecycle !== ResolutionScoped) return this.#provide(token, match);
    const byContainer = (this.shared.instances ??= new Map<Container, Map<Service, unknown>>());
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

  #proxy(delayed: Delayed): unknown {
    const link: { target?: unknown } = {};
    const proxy = delayed.createProxy((type) => (link.target = this.resolve({ token: type }, true)));
    noteProxy(proxy, link);
    return proxy;
  }

  #within(id: unknown, token: unknown, make: () => unknown): unknown {
    const problem = trail.cycleAt(this.container, id, token);
    if (problem) throw problem;
    return trail.within(this.container, id, token, () => recording(make));
  }
}

/** Each container has its own instances, so that a parent's singleton gets none that a scope has made. */
interface Shared {
  instances?: Map<Container, Map<Service, unknown>>;
}

interface Transformer {
  transform(...values: unknown[]): unknown;
}

/**
 * Returns whether a provider gave a promise, and marks that promise as handled. It reads no property of the value,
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
