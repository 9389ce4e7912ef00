import { isReference, propertyOf } from '../core/values';
import type { Closable } from '../engine/ownership/closer';
import { disposableFor, findRecord, recordOf, ServiceDisposer } from '../injection/disposal';
import { chainOf, registrationsIn, servicesIn } from '../injection/tsyringe';
import type { Scope } from '../registry/scope';
import type { Arrival } from './creation';

/** Makes a scope the owner of the services that one `start` creates. */
export class Receiver {
  /** The values and the singletons of the scope's containers. It is filled on first use. */
  #registered: Set<unknown> | undefined;

  constructor(private readonly scope: Scope) {}

  /** Makes the instance an ordinary service, which `dispose` stops and closes in order with the others. */
  adopt(arrival: Arrival): void {
    const { service, instance, dependencies = [] } = arrival;
    const { injector, ownership } = this.scope;
    const parts = (arrival.parts ?? []).map(
      (part) => new ServiceDisposer(undefined, part.name, () => part.dispose()),
    );
    const [stop, disposer] = [stopOf(arrival), this.#disposerOf(arrival)];
    if (isReference(instance)) {
      const record = recordOf(instance);
      const isNew = !record.state;
      if (disposer) record.state = 'open';
      if (isNew && service.from) record.dependencies = [...record.dependencies, ...dependencies, ...parts];
    }
    ownership.hasStartedServices = true;
    ownership.link();
    // Services close in reverse order, so the parts close right after their service.
    for (const part of parts) injector.add(part);
    if (disposer) injector.add(disposer);
    if (stop) ownership.stops.push(stop);
    service.setStarted(injector.container, instance);
  }

  /** Closes an instance that nobody will get. Returns a promise if that is async. */
  discard(arrival: Arrival): Promise<void> | undefined {
    const { hasStarted, parts = [] } = arrival;
    const steps = [
      hasStarted ? stopOf(arrival) : undefined,
      this.#disposerOf(arrival),
      ...[...parts].reverse(),
    ];
    return this.scope.ownership.disposeNow(steps.filter((step) => !!step));
  }

  #disposerOf({
    service: { name, options, from },
    instance,
    disposer,
  }: Arrival): ServiceDisposer | undefined {
    if (from && !disposer && this.#isClosedByAnother(instance)) return undefined;
    const { dispose } = options;
    if (dispose) return new ServiceDisposer(instance, name, () => dispose(instance));
    const closer = disposer ?? disposableFor(instance);
    if (!closer || (from && !disposer && this.#isRegistered(instance))) return undefined;
    return new ServiceDisposer(instance, name, () => closer.dispose());
  }

  #isClosedByAnother(instance: unknown): boolean {
    return (
      isReference(instance) &&
      (!!findRecord(instance)?.state ||
        this.scope.ownership.holds(instance) ||
        chainOf(this.scope.injector.container).some(({ disposables }) => disposables.has(instance as never)))
    );
  }

  /** Returns whether the instance is a registered value, which its caller owns, or a container's singleton. */
  #isRegistered(instance: unknown): boolean {
    const containers = chainOf(this.scope.injector.container);
    this.#registered ??= new Set(
      containers
        .flatMap(registrationsIn)
        .flatMap(([, services]) => services.map((each) => each.instance ?? each.provider.useValue)),
    );
    // A singleton may be younger than the set.
    const type = propertyOf(instance, 'constructor');
    return (
      this.#registered.has(instance) ||
      containers.some((container) => servicesIn(container, type)?.some((each) => each.instance === instance))
    );
  }
}

function stopOf({ service: { name, options, from }, instance }: Arrival): Closable | undefined {
  const { stop } = options;
  if (stop) return { name, dispose: () => stop(instance) };
  const method = from ? undefined : propertyOf(instance, 'stop');
  return typeof method === 'function'
    ? { name, dispose: (): unknown => Reflect.apply(method, instance, []) }
    : undefined;
}
