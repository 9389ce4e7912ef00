import { ancestorsOf, isClass, nameOf } from '../core/inspect';
import type { Class, Token } from '../core/types';
import { MAX_ISSUES, type Issue } from '../errors/build-error';
import { issue } from '../errors/issues';
import { duplicateTag } from '../errors/messages';
import { listText, quote } from '../errors/text';
import { injectionIssue, serviceName } from '../injection/injection-error';
import { Inspection } from '../injection/inspection';
import { loopIssues } from '../queries/loops';
import type { TokenNode } from '../queries/token-graph';
import type { Scope } from './scope';
import { rootsOf, wiringGraphOf } from './wiring-graph';
import { warnAboutWiring } from './wiring-warnings';

/**
 * Returns the mistakes in a registry's setup, such as missing factories or services, that can be found without creating
 * any instance. Each mistake is reported once.
 */
export function wiringIssues(scope: Scope): Issue[] {
  const nodes = wiringGraphOf(rootsOf(scope.planner), scope.planner);
  if (scope.strict) warnAboutWiring(scope, nodes);
  const issues: Issue[] = [];
  for (const check of [
    invalidLazyTokens,
    loops,
    missingFactories,
    missingServices,
    duplicateTags,
    uncheckedFields,
  ]) {
    for (const found of check(scope, nodes)) if (issues.push(found) === MAX_ISSUES) return issues;
  }
  return issues;
}

function* invalidLazyTokens(_scope: Scope, nodes: readonly TokenNode[]): Iterable<Issue> {
  for (const { definition } of nodes) {
    const found = definition.kind === 'lazy' && definition.find();
    if (typeof found === 'string') yield issue('INVALID_TOKEN', found);
  }
}

function loops(_scope: Scope, nodes: readonly TokenNode[]): Iterable<Issue> {
  return loopIssues(nodes);
}

function* missingFactories(scope: Scope, nodes: readonly TokenNode[]): Iterable<Issue> {
  const usersOf = new Map(
    nodes
      .filter(({ definition }) => definition.kind === 'missing')
      .map(({ token }) => [token, new Set<Token>()]),
  );
  for (const { token, uses } of nodes) for (const use of uses) usersOf.get(use.token)?.add(token);

  for (const [token, users] of usersOf) {
    yield issue(
      'MISSING_FACTORY',
      `for ${listText([...users].map(nameOf)) || 'a wrapper'}: ${scope.planner.adviceOn(token)}`,
    );
  }
}

function* missingServices(scope: Scope, nodes: readonly TokenNode[]): Iterable<Issue> {
  const inspection = new Inspection(scope.requester);
  // The messages already reported for each factory class. A class that is registered for several tokens is inspected
  // once for each token, and could otherwise report the same problem several times.
  const reported = new Map<Class, Set<string>>();
  const [singleServices, serviceLists] = [new Set<unknown>(), new Set<unknown>()];
  for (const { token, definition } of nodes) {
    if (definition.kind === 'service' && (!definition.optional || scope.provides(definition.service))) {
      const { service, all } = definition;
      const inspected = all ? serviceLists : singleServices;
      const problems = inspected.has(service)
        ? []
        : inspection.problemsOfService(scope.injector.container, { token: service, multiple: all });
      inspected.add(service);
      for (const problem of problems) yield injectionIssue(`the service ${serviceName(service)}`, problem);
    }
    const registration = scope.table.find(token);
    if (registration?.form.kind !== 'class') continue;
    const { form, options, label } = registration;
    const { container } = scope.factoryOwner(token, options).injector;
    const messages = reported.get(form.type) ?? new Set();
    for (const problem of inspection.problemsOfFactory(container, form.type, options.inject)) {
      if (!messages.has(problem.message)) yield injectionIssue(label, problem);
      reported.set(form.type, messages.add(problem.message));
    }
  }
}

function* duplicateTags({ table }: Scope, nodes: readonly TokenNode[]): Iterable<Issue> {
  const bases = new Set(
    nodes.flatMap(({ definition }) => (definition.kind === 'choice' && definition.base) || []),
  );
  // Also check the parent of each tagged class. Siblings with the same tag would conflict in any `subtypeOf` of their
  // parent, even in a `subtypeOf` that is not registered.
  for (const { token } of nodes) {
    if (!isClass(token) || !table.tagsOf(token).length) continue;
    const ancestors = ancestorsOf(token);
    if (ancestors[0] && ancestors[0] !== Object && !ancestors.some((type) => bases.has(type)))
      bases.add(ancestors[0]);
  }
  for (const base of bases) {
    for (const [tag, types] of table.variantsOf(base)) {
      if (types.length > 1) yield issue('DUPLICATE_TAG', duplicateTag(base, tag, types));
    }
  }
}

/** In strict mode, yields an issue for each field that a builder copies from input that no schema has validated. */
function* uncheckedFields({ strict }: Scope, nodes: readonly TokenNode[]): Iterable<Issue> {
  if (!strict) return;
  const byToken = new Map(nodes.map((node) => [node.token, node]));
  // Collect the tokens that can receive unvalidated input. Start from the registered tokens, which users can build
  // directly. The loop adds the tokens that they pass the input to, and a `Set` iterator also visits those additions.
  const unchecked = new Set(nodes.filter(({ registered }) => registered));
  for (const { token, schema, uses, definition } of unchecked) {
    if (schema) {
      const node = byToken.get(schema);
      if (node) unchecked.add(node);
      continue;
    }
    const steps = definition.kind === 'builder' && !definition.schemas.length ? definition.steps : [];
    for (const { name } of steps.filter((step) => step.at && !step.token)) {
      const message = `the part ${quote(name)} of ${nameOf(token)} is copied from the input with no check, which strict mode refuses. Give .field() a token such as String, or put .from(schema) before it`;
      yield issue('MISSING_FACTORY', message);
    }
    for (const use of uses) {
      const node = byToken.get(use.token);
      if (node && !use.checked) unchecked.add(node);
    }
  }
}
