// The first step of `start`: finds what is wrong with the input and the declarations, before anything is opened.
import { cached } from '../core/cached';
import { isClass, nameOf } from '../core/inspect';
import type { Token } from '../core/types';
import { propertyOf } from '../core/values';
import type { Issue } from '../errors/build-error';
import { issue } from '../errors/issues';
import { warnOnce } from '../errors/warn-once';
import type { Scope } from '../registry/scope';
import { withServiceName } from './build-service';
import { FromFunction } from './declare';
import type { ProvidedService } from './provided-service';
import { inputFailure } from './validate-input';

/** Returns the issues of the input for every `from`. An issue that several services share is listed once. */
export async function inputIssues(
  scope: Scope,
  services: readonly ProvidedService[],
  input: unknown,
  signal: AbortSignal,
): Promise<Issue[]> {
  const checks = new Map<Token, Promise<readonly Issue[]>>();
  const check = async (from: Token, { name }: ProvidedService): Promise<readonly Issue[]> => {
    const issues =
      missingFactoryIssues(from, scope) ?? (await inputFailure(scope, from, input, { signal }))?.issues;
    return issues?.map((each) => withServiceName(each, name)) ?? [];
  };
  for (const service of services) {
    const { from } = service;
    if (!from || from instanceof FromFunction) continue;
    warnIfNeverStarted(service, from, scope);
    void cached(checks, from, () => check(from, service));
  }
  const issues = (await Promise.all(checks.values())).flat();
  return [...new Map(issues.map((each) => [JSON.stringify([each.path, each.message]), each])).values()];
}

/** Returns the issue for `from: Db`, where `Db` is a service class and not the token of a factory. */
export function missingFactoryIssues(from: Token, { planner }: Scope): Issue[] | undefined {
  const { definition, wrapped } = planner.resolve(from);
  if (!isClass(from) || definition.kind !== 'missing' || wrapped) return undefined;
  const name = nameOf(from);
  const advice = `To construct ${name} with its services and start it, write provide(${name}) with no from. To give it another token, also register { useToken: ${name} } in the container`;
  return [issue('MISSING_FACTORY', `from is ${name}, which has no factory. ${advice}`)];
}

function warnIfNeverStarted(service: ProvidedService, from: Token, { planner }: Scope): void {
  const { definition } = planner.resolve(from);
  const type = definition.kind === 'construct' || definition.kind === 'object' ? definition.type : undefined;
  if (!type || typeof propertyOf(type.prototype, 'start') !== 'function') return;
  const name = nameOf(type);
  const message = `is constructed by from, so nothing calls the method start() of ${name}. Write provide(${name}) with no from, or call start() in a further step of pipe()`;
  warnOnce(type, 'neverStarted', () => message, service.name);
}
