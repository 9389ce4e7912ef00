// Shows the provided services to `validate` and `describe`.
import { createLazyResolver } from '../core/definition';
import { nameOf } from '../core/inspect';
import { KeyToken } from '../core/key-token';
import type { Class, Token } from '../core/types';
import type { Issue } from '../errors/build-error';
import { cycleError, injectionIssue } from '../injection/injection-error';
import { parametersOf } from '../injection/parameters';
import type { Parameter } from '../injection/tsyringe';
import { usesOf } from '../queries/uses';
import type { Registration } from '../registry/registration';
import { Scope } from '../registry/scope';
import { BlockerSearch, type Blocker } from './blockers';
import { providedServicesOf, singletonIssues } from './declare';
import type { ProvidedService } from './provided-service';

/** Returns a temporary child scope, in which each provided service is the registration of a key `provide(Service)`. */
export function withProvidedServices(scope: Scope): Scope {
  const services = servicesOf(scope);
  if (!services.length) return scope;
  const view = new Scope(scope.injector, scope);
  view.table.add(services.map(registrationOf));
  return view;
}

/** Returns the mistakes that only provided services can have: a cycle among them, and `@singleton()`. */
export function providedServiceIssues(scope: Scope): Issue[] {
  const unvisited = new Set(servicesOf(scope));
  const path = new Map<ProvidedService, Blocker>();
  const search = new BlockerSearch((service) => unvisited.has(service));
  const issues = singletonIssues(scope);
  // A depth-first search with a stack of its own, because a chain of services may be long.
  for (const root of unvisited) {
    const stack = [root];
    for (let service = stack.at(-1); service; service = stack.at(-1)) {
      const blocker = search.first(scope.injector.container, certainNeedsOf(service, scope));
      if (blocker) path.set(service, blocker);
      if (blocker && !path.has(blocker.service)) {
        stack.push(blocker.service);
        continue;
      }
      if (blocker) {
        const members = stack.slice(stack.lastIndexOf(blocker.service));
        const tokens = members.flatMap((member) => [member.token, ...(path.get(member)?.through ?? [])]);
        issues.push(injectionIssue(blocker.service.name, cycleError([...tokens, blocker.service.token])));
      }
      unvisited.delete(service);
      stack.pop();
    }
  }
  return issues;
}

/** Leaves out the services of an unrelated registry, such as the central one, whose container is an ancestor. */
function servicesOf(scope: Scope): ProvidedService[] {
  return providedServicesOf(scope).filter((service) => service.scope.root === scope.root);
}

function registrationOf(service: ProvidedService): Registration {
  const { name, from, scope } = service;
  const token = new KeyToken(`provide(${name})`, { kind: 'missing' });
  if (from)
    return {
      token,
      source: from,
      form: { kind: 'token', token: from },
      label: nameOf(from),
      options: {},
      priority: 0,
    };
  const type = service.token as Class;
  const inject = service.parameters.length ? service.options.inject : [];
  // A scope's own provided service lives no longer than that scope's container-scoped services.
  const options = { inject, lifetime: scope === scope.root ? 'singleton' : 'scoped' } as const;
  return { token, source: type, form: { kind: 'class', type }, label: name, options, priority: 0 };
}

/** Returns the services that a provided service asks for with any input. */
function certainNeedsOf(service: ProvidedService, { planner, table }: Scope): readonly Parameter[] {
  if (!service.from) return service.parameters;
  const needs: Parameter[] = [];
  const tokens = new Set<Token>([service.from]);
  const resolveLazy = createLazyResolver();
  for (const token of tokens) {
    const { definition } = planner.resolve(token);
    const registration = table.find(token);
    if (definition.kind === 'service') needs.push({ token: definition.service, multiple: definition.all });
    if (registration?.form.kind === 'class')
      needs.push(...parametersOf(registration.form.type, registration.options.inject));
    for (const use of usesOf(definition, planner, resolveLazy)) if (use.always) tokens.add(use.token);
  }
  return needs;
}
