import { ancestorsOf, isClass, nameOf } from '../core/inspect';
import type { Class, Token } from '../core/types';
import { MAX_ISSUES, type Issue } from '../errors/build-error';
import { issue } from '../errors/issues';
import { listText, quote } from '../errors/text';
import { duplicateTag, missingFactory } from '../errors/wording';
import { injectionIssue, serviceName } from '../injection/injection-error';
import { Inspection } from '../injection/inspection';
import type { Scope } from '../registry/scope';
import { wiringOf, type WiredToken } from './wiring';

/** The faults of the wiring that can be found without making anything, each once. */
export function wiringIssues(scope: Scope): Issue[] {
  const wires = wiringOf(scope);
  const issues: Issue[] = [];
  for (const check of [lostTokens, missingFactories, missingServices, tagClashes, uncheckedFields]) {
    for (const found of check(scope, wires)) if (issues.push(found) === MAX_ISSUES) return issues;
  }
  return issues;
}

function* lostTokens(_scope: Scope, wires: readonly WiredToken[]): Iterable<Issue> {
  for (const { wiring } of wires) if (wiring.problem) yield issue('INVALID_TOKEN', wiring.problem);
}

function* missingFactories(scope: Scope, wires: readonly WiredToken[]): Iterable<Issue> {
  const usersOf = new Map(
    wires.filter(({ missing }) => missing).map(({ token }) => [token, new Set<Token>()]),
  );
  for (const { token, uses } of wires) for (const use of uses) usersOf.get(use.token)?.add(token);
  const registered = scope.table.tokens();
  for (const [token, users] of usersOf) {
    yield issue(
      'MISSING_FACTORY',
      `for ${listText([...users].map(nameOf))}: ${missingFactory(token, registered, scope.table.hasVariants(token))}`,
    );
  }
}

function* missingServices(scope: Scope, wires: readonly WiredToken[]): Iterable<Issue> {
  const inspection = new Inspection(scope.asker);
  // A class that is registered for several tokens may be inspected with several inject lists.
  const reported = new Map<Class, Set<string>>();
  const services = new Set<unknown>();
  for (const {
    token,
    registration,
    wiring: { service },
  } of wires) {
    if (service !== undefined && !services.has(service)) {
      services.add(service);
      for (const problem of inspection.problemsOfService(scope.injector.container, service))
        yield injectionIssue(`the service ${serviceName(service)}`, problem);
    }
    if (registration?.form.kind !== 'class') continue;
    const { form, options, label } = registration;
    const { container } = scope.homeOf(token, options).injector;
    const messages = reported.get(form.type) ?? new Set();
    for (const problem of inspection.problemsOfFactory(container, form.type, options.inject)) {
      if (!messages.has(problem.message)) yield injectionIssue(label, problem);
      reported.set(form.type, messages.add(problem.message));
    }
  }
}

function* tagClashes({ table }: Scope, wires: readonly WiredToken[]): Iterable<Issue> {
  const bases = new Set(wires.flatMap((wire) => wire.wiring.base ?? []));
  // Siblings with one tag clash under any subtypeOf that holds them, even one that was never registered.
  for (const { token } of wires) {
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

/** In strict mode, the fields that a builder copies from an input that no schema has seen. */
function* uncheckedFields({ strict }: Scope, wires: readonly WiredToken[]): Iterable<Issue> {
  if (!strict) return;
  const byToken = new Map(wires.map((wire) => [wire.token, wire]));
  // A registered token can be built directly. The Set's iterator also visits what is added on the way.
  const unchecked = new Set(wires.filter(({ registration }) => registration));
  for (const { token, registration, uses, wiring } of unchecked) {
    if (registration?.options.schema) continue;
    for (const name of wiring.copies ?? []) {
      const message = `the part ${quote(name)} of ${nameOf(token)} is copied from the input with no check, which strict mode refuses. Give .field() a token such as String, or put .from(schema) before it`;
      yield issue('MISSING_FACTORY', message);
    }
    for (const use of uses) {
      const wire = byToken.get(use.token);
      if (wire && !use.checked) unchecked.add(wire);
    }
  }
}
