// Finds what the library did not see being created: the singletons that tsyringe's own resolver has made.
import { isClass } from '../core/inspect';
import { isReference, propertyOf } from '../core/values';
import { disposableFor, findRecord, instanceOf, recordOf, ServiceDisposer } from './disposal';
import { parametersOfService } from './parameters';
import { dependenciesOf, matchesOrNone } from './provisions';
import { isDelayed, registrationsIn, type Container, type Parameter, type Service } from './tsyringe';

/** Returns the container's registrations that hold an instance of their class. */
export function servicesWithInstance(container: Container): Service[] {
  return registrationsIn(container)
    .flatMap(([, services]) => services)
    .filter(
      ({ provider, instance }) => isReference(instance) && provider.useClass && !isDelayed(provider.useClass),
    );
}

/** Adds the singletons that have only `Symbol.asyncDispose` or `Symbol.dispose` to the container's disposables. */
export function listSymbolDisposers(container: Container): void {
  const { disposables } = container;
  const instances = servicesWithInstance(container).map(({ instance }) => instance);
  const unlisted = instances
    .filter((instance) => !findRecord(instance)?.state)
    .map(disposableFor)
    .filter((disposable) => disposable instanceof ServiceDisposer);
  if (!unlisted.length) return;
  recordDeclaredDependencies([...instances, ...Array.from(disposables, instanceOf)], container);
  for (const disposable of unlisted) disposables.add(disposable);
}

/** Records the existing instances that each instance's constructor asks for as its dependencies. */
export function recordDeclaredDependencies(instances: Iterable<unknown>, container: Container): void {
  for (const instance of new Set(instances)) {
    const type = propertyOf(instance, 'constructor');
    if (!isReference(instance) || !isClass(type)) continue;
    const record = recordOf(instance);
    record.dependencies = [
      ...record.dependencies,
      ...instancesBehind(parametersOfService(type, true), container),
    ];
  }
}

/** Returns the singletons and values that the parameters stand for, directly or through transient services. */
export function instancesBehind(parameters: readonly Parameter[], container: Container): unknown[] {
  const instances: unknown[] = [];
  const seen = new Set<unknown>();
  const visit = (parameter: Parameter): void => {
    if (seen.has(parameter.token) || isDelayed(parameter.token)) return;
    seen.add(parameter.token);
    for (const { provision, service } of matchesOrNone(container, parameter)) {
      const instance = provision.kind === 'value' ? provision.value : service?.instance;
      if (instance === undefined) dependenciesOf(provision, !!service).forEach(visit);
      else instances.push(instance);
    }
  };
  parameters.forEach(visit);
  return instances;
}
