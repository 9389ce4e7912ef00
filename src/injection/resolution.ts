import { pinnedByContract } from '../tokens/casts';
import type { Class } from '../tokens/types';
import { isDisposable } from './containers';
import { failedParameter, InjectionError, serviceName } from './injection-error';
import { parametersOf } from './parameters';
import { matchesFor, type Asker, type Match } from './provisions';
import { registryOf } from './registry-provider';
import { Trail } from './trail';
import {
  hasInterceptors,
  ResolutionScoped,
  type Container,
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
  #shared: Map<Service, unknown> | undefined;

  /**
   * @param made Takes the disposable instances that no registration keeps. Without it they are not kept.
   * @param registry What a service that asks for `Registry` gets, if not the one of the container.
   */
  constructor(
    private readonly container: Container,
    private readonly asker: Asker,
    private readonly made?: Set<Disposable>,
    private readonly registry?: object,
  ) {}

  resolve(parameter: Parameter): unknown {
    const { container } = this;
    const { token, multiple } = parameter;
    const matches = matchesFor(container, parameter, this.asker);
    const kind = multiple ? 'All' : 'Single';
    const intercepted = matches.length > 0 && hasInterceptors(container);
    if (intercepted) container.executePreResolutionInterceptor(token, kind);
    const instances = matches.map((match) => this.#serve(token, match));
    const result = multiple ? instances : instances[0];
    if (intercepted) container.executePostResolutionInterceptor(token, result, kind);
    return result;
  }

  /** Like `resolve`, but refuses what a constructor should never be given. */
  required(parameter: Parameter): unknown {
    const value = this.resolve(parameter);
    if (value !== undefined || parameter.isOptional) return value;
    throw new InjectionError(
      `the provider of ${serviceName(parameter.token)} returned undefined. If it may, use @inject(token, { isOptional: true })`,
    );
  }

  construct(type: Class, inject?: readonly unknown[]): unknown {
    return this.#within(type, type, () => {
      const services = parametersOf(type, inject).map((parameter, index) =>
        this.#argument(type, parameter, index),
      );
      const instance: unknown = Reflect.construct(type, services);
      if (isDisposable(instance)) this.made?.add(instance);
      return instance;
    });
  }

  #argument(type: Class, parameter: Parameter, index: number): unknown {
    const { token, transform, transformArgs = [] } = parameter;
    try {
      const value = this.required(parameter);
      if (!transform) return value;
      const transformer = pinnedByContract<{ transform(...values: unknown[]): unknown }>(
        this.resolve({ token: transform }),
      );
      return transformer.transform(value, ...transformArgs);
    } catch (thrown) {
      throw failedParameter(type, index, token, thrown);
    }
  }

  #serve(token: unknown, match: Match): unknown {
    const { service, owner } = match;
    if (service && owner) {
      // Its owner makes it afresh, so that it holds nothing of the scope that happens to ask first.
      return (service.instance ??= new Resolution(owner, this.asker, owner.disposables).#provide(
        token,
        match,
      ));
    }
    if (service?.options.lifecycle !== ResolutionScoped) return this.#provide(token, match);
    const shared = (this.#shared ??= new Map());
    if (!shared.has(service)) shared.set(service, this.#provide(token, match));
    return shared.get(service);
  }

  #provide(token: unknown, { provision, service }: Match): unknown {
    if (provision.kind === 'value') return provision.value;
    if (provision.kind === 'class') return this.construct(provision.type);
    if (provision.kind === 'registry') return this.registry ?? registryOf(this.container);
    if (provision.kind === 'delayed')
      return provision.delayed.createProxy((type) => this.resolve({ token: type }));
    return this.#within(service, token, () =>
      provision.kind === 'alias'
        ? this.resolve({ token: provision.token })
        : provision.factory.call(service?.provider, this.container),
    );
  }

  #within(id: unknown, token: unknown, make: () => unknown): unknown {
    const problem = trail.cycleAt(this.container, id, token);
    if (problem) throw problem;
    return trail.within(this.container, id, token, make);
  }
}
