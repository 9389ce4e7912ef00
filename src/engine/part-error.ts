// The error that a factory gets for a part of its own, and the way back when it throws that error on.
import type { Path } from '../core/types';
import { isObject } from '../core/values';
import type { BuildError, Issue, Issues } from '../errors/build-error';
import { buildError } from '../errors/issues';
import { Aborted, type Failure } from './outcome';
import { pathOf, type Place } from './place';

/** Issues that user code has seen with their full path. They keep it if they are thrown back. */
export const fullPaths = new WeakSet<Issue>();

/** Above this many issues times levels, an error is worded only when it is read. */
const LARGE = 400;
/** The errors that nobody has read, each with its failure and the place of the factory that got it. */
const unread = new WeakMap<object, { readonly failure: Failure; readonly place: Place }>();

/** Its paths start at the factory's own input. */
export function partError(failure: Failure, token: unknown, place: Place): unknown {
  if (failure instanceof Aborted) return failure.toError();
  const errorOf = (issues: readonly Issue[]): BuildError =>
    buildError(token, relativeTo(pathOf(place), issues) as Issues);
  const { issues } = failure;
  if (issues.length === 1 || issues.length * place.depth < LARGE) return errorOf(issues);

  // Recursive factories mostly just let it pass. To copy every path at every level would take quadratic time.
  const error = errorOf(issues.slice(0, 1));
  const word = (): BuildError => {
    const whole = errorOf(issues);
    unread.delete(error);
    for (const name of ['issues', 'message'] as const)
      Object.defineProperty(error, name, { value: whole[name], writable: true });
    return error;
  };
  for (const name of ['issues', 'message'] as const)
    Object.defineProperty(error, name, {
      get: () => word()[name],
      set: (value) => Reflect.set(word(), name, value),
    });
  unread.set(error, { failure, place });
  return error;
}

/** The failure behind an error that the factory at this place has thrown on unread. */
export function unreadFailure(thrown: unknown, place: Place): Failure | undefined {
  const origin = isObject(thrown) ? unread.get(thrown) : undefined;
  return origin?.place === place ? origin.failure : undefined;
}

function relativeTo(path: Path, issues: readonly Issue[]): readonly Issue[] {
  if (!path.length) return issues;
  return issues.map((each) => {
    if (path.every((step, index) => step === each.path[index]))
      return { ...each, path: each.path.slice(path.length) };
    fullPaths.add(each);
    return each;
  });
}
