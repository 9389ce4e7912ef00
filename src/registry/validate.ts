import type { Issue } from '../errors/build-error';
import { duplicateTag, missingFactory } from '../errors/wording';
import { listText } from '../errors/text';
import { problemsOf } from '../injection/inspection';
import { ancestorsOf, isClass, nameOf } from '../tokens/inspect';
import type { Class } from '../tokens/types';
import { injectionFault, type Scope } from './scope';
import { wiringOf, type Wire } from './wiring';

/** Every fault of the wiring that can be found without making anything. */
export function wiringIssues(scope: Scope): Issue[] {
  const wires = wiringOf(scope);
  return [...missingFactories(scope, wires), ...missingServices(scope, wires), ...tagClashes(scope, wires)];
}

function missingFactories(scope: Scope, wires: readonly Wire[]): Issue[] {
  const registered = scope.table.tokens();
  return wires
    .filter(({ missing }) => missing)
    .map(({ token }) => {
      const users = wires.filter(({ uses }) => uses.some((use) => use.token === token));
      const names = listText(users.map((user) => nameOf(user.token)));
      return {
        code: 'MISSING_FACTORY',
        path: [],
        message: `for ${names}: ${missingFactory(token, registered)}`,
      };
    });
}

function missingServices(scope: Scope, wires: readonly Wire[]): Issue[] {
  const seen = new Map<Class, Set<string>>();
  return wires.flatMap(({ registration }) => {
    if (registration?.maker.kind !== 'class') return [];
    const { type } = registration.maker;
    // A class with several tokens is reported once.
    const reported = seen.get(type) ?? new Set();
    seen.set(type, reported);
    return problemsOf(scope.homeOf(registration).injector.container, type, registration.options.inject)
      .filter(({ message }) => !reported.has(message) && reported.add(message))
      .flatMap((problem) => injectionFault(type, problem).issues);
  });
}

function tagClashes(scope: Scope, wires: readonly Wire[]): Issue[] {
  const bases = new Set(wires.flatMap(({ base }) => base ?? []));
  // Siblings with one tag clash under any subtypeOf that holds them, even one that was never registered.
  for (const { token } of wires) {
    if (!isClass(token) || !scope.table.tagsOf(token).length) continue;
    const ancestors = ancestorsOf(token);
    if (ancestors[0] && ancestors[0] !== Object && !ancestors.some((type) => bases.has(type)))
      bases.add(ancestors[0]);
  }
  return [...bases].flatMap((base) =>
    [...scope.variantsOf(base)]
      .filter(([, rivals]) => rivals.length > 1)
      .map(([tag, rivals]): Issue => ({
        code: 'DUPLICATE_TAG',
        path: [],
        message: duplicateTag(base, tag, rivals),
      })),
  );
}
