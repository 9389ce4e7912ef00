import type { Class, Token } from '../core/types';
import { InjectionError } from '../injection/injection-error';
import { early } from '../injection/not-started';
import { isIsolated } from '../injection/owned-container';
import { parametersOf, parametersOfService } from '../injection/parameters';
import {
  servicesIn,
  setServices,
  type Container,
  type Parameter,
  type Provider,
} from '../injection/tsyringe';
import type { Scope } from '../registry/scope';
import type { ProvideOptions } from './options';

/**
 * A service that `provide` has declared. It is also the service's tsyringe provider: a `useFactory` that throws until
 * the service has started. So tsyringe's own resolver needs no patch.
 */
export class ProvidedService implements Provider {
  /** The instance in the declaring scope's container. */
  #instance: unknown;
  /** The instance in each isolated container below that container. */
  #copies: WeakMap<Container, unknown> | undefined;

  /** @param from The option `from`, as a token. */
  constructor(
    readonly scope: Scope,
    readonly token: Class | string | symbol,
    readonly name: string,
    readonly options: ProvideOptions,
    readonly from: Token | undefined,
  ) {}

  /** The constructor's parameters, for a service that has no `from`. */
  get parameters(): readonly Parameter[] {
    const [type, { inject }] = [this.token as Class, this.options];
    return inject ? parametersOf(type, inject) : parametersOfService(type, true);
  }

  /** Returns the container whose instance `container` gets: the nearest isolated container, or else the declaring one. */
  homeFor(container: Container): Container {
    const own = this.scope.injector.container;
    for (let at: Container | undefined = container; at && at !== own; at = at.parent)
      if (isIsolated(at)) return at;
    return own;
  }

  startedIn(container: Container): unknown {
    const home = this.homeFor(container);
    return home === this.scope.injector.container ? this.#instance : this.#copies?.get(home);
  }

  setStarted(home: Container, instance: unknown): void {
    if (home === this.scope.injector.container) this.#instance = instance;
    else (this.#copies ??= new WeakMap()).set(home, instance);
  }

  unregister(): void {
    const { container } = this.scope.injector;
    const others = servicesIn(container, this.token)?.filter(({ provider }) => provider !== this);
    setServices(container, this.token, others ?? []);
  }

  useFactory(container: Container): unknown {
    const instance = this.startedIn(container);
    if (instance !== undefined) return instance;
    if (early.isWatched) early.request = { provider: this, container };
    const registry = isIsolated(this.homeFor(container))
      ? 'the isolated scope'
      : 'the registry that provides it';
    throw new InjectionError(
      `${this.name} has not started. Await start() of ${registry} first. ` +
        'During start, ask for it with a constructor parameter or service(), because a resolve() does not wait',
    );
  }
}
