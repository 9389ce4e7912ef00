import { cached } from '../core/cached';
import { dependenciesOf, matchesOrNone } from '../injection/provisions';
import { isDelayed, type Container, type Parameter } from '../injection/tsyringe';
import { ProvidedService } from './provided-service';

/** A provided service that has to start before something can be created. */
export interface Blocker {
  readonly service: ProvidedService;
  /** The tokens of the ordinary services through which the service is needed, outermost first. */
  readonly through: readonly unknown[];
}

/**
 * Finds the provided services behind a constructor's parameters, without creating any instance. It cannot look inside a
 * `useFactory`. It ignores `delay()`, whose proxy does not need the service yet.
 */
export class BlockerSearch {
  /** The last result for each ordinary service in each container. `undefined` means that nothing blocks the service. */
  readonly #results = new Map<Container, Map<unknown, Blocker | undefined>>();

  /** @param blocks Returns whether a service that has not started counts, if `container` asks for it. */
  constructor(private readonly blocks: (service: ProvidedService, container: Container) => boolean) {}

  first(container: Container, parameters: readonly Parameter[]): Blocker | undefined {
    for (const parameter of parameters) {
      const blocker =
        this.#behind(container, parameter) ??
        (parameter.transform ? this.#behind(container, { token: parameter.transform }) : undefined);
      if (blocker) return blocker;
    }
    return undefined;
  }

  #behind(container: Container, parameter: Parameter): Blocker | undefined {
    if (isDelayed(parameter.token)) return undefined;
    for (const { provision, service, owner = container } of matchesOrNone(container, parameter)) {
      if (provision.kind === 'value' || provision.kind === 'delayed' || service?.instance !== undefined)
        continue;
      if (service?.provider instanceof ProvidedService) {
        if (this.blocks(service.provider, container)) return { service: service.provider, through: [] };
        continue;
      }
      const results = cached(this.#results, owner, () => new Map<unknown, Blocker | undefined>());
      const id = service ?? parameter.token;
      let blocker = results.get(id);
      if (!results.has(id) || (blocker && !this.blocks(blocker.service, owner))) {
        // This entry ends a cycle of ordinary services, which the resolver reports.
        results.set(id, undefined);
        const inner = this.first(owner, dependenciesOf(provision, !!service));
        blocker = inner && { service: inner.service, through: [parameter.token, ...inner.through] };
        results.set(id, blocker);
      }
      if (blocker) return blocker;
    }
    return undefined;
  }
}
