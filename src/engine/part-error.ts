// Creates the error that `context.build` throws in a factory, and recovers the failure if the factory rethrows it.
import type { Path } from '../core/types';
import { isObject } from '../core/values';
import type { BuildError, Issue, Issues } from '../errors/build-error';
import { buildError } from '../errors/issues';
import { Aborted, type Failure } from './outcome';
import { pathOf, type Place } from './place';

/**
 * Issues that were handed to user code with a path from the root of the input. When a factory throws a `BuildError`,
 * the factory's own path is normally prepended to each issue. These issues are exempt, as their paths are complete.
 */
export const fullPaths = new WeakSet<Issue>();

/**
 * When the number of issues times the depth reaches this limit, `partError` returns a lazy error: its `issues` and
 * `message` are computed only when they are first read.
 */
const LARGE = 400;
/**
 * The lazy errors whose `issues` and `message` have not been read yet. Each maps to its original failure, and to the
 * place of the factory whose `context.build` call threw the error.
 */
const unread = new WeakMap<object, { readonly failure: Failure; readonly place: Place }>();

/**
 * Returns the error that `context.build` or `context.buildAsync` throws to the factory at `place`. The paths of the
 * error's issues are relative to that factory's input.
 */
export function partError(failure: Failure, token: unknown, place: Place): unknown {
  if (failure instanceof Aborted) return failure.toError();
  const errorOf = (issues: readonly Issue[]): BuildError =>
    buildError(token, relativeTo(pathOf(place), issues) as Issues);
  const { issues } = failure;
  if (issues.length === 1 || issues.length * place.depth < LARGE) return errorOf(issues);

  // With recursive factories, the error passes through one factory per level, and usually none of them reads it. Making
  // every path relative at every level would take quadratic time. So create the error from the first issue only, and
  // compute the full `issues` and `message` in getters.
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

/** Returns the original failure, if `thrown` is a lazy error that the factory at `place` rethrew without reading it. */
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
