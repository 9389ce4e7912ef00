import { issue } from '../errors/issues';
import { DISPOSED, stackRanOut, tooDeep } from '../errors/messages';
import { AsyncBuild, FRESH_STACK_EVERY } from './async/async-build';
import { recursionAt } from './async/throttle';
import type { Build } from './build';
import { Failure } from './outcome';
import { pathOf, type Place } from './place';

/**
 * The value that `Build.guardBelow` is set to after a stack overflow, so that `guard` stops the build at the next part.
 * The overflow is recorded by a plain assignment, because a function call could overflow the stack again.
 */
export const STACK_RAN_OUT = -1;

/**
 * Checks the build's limits before a part (a nested value) is built, and then calls `run`. Stops the build instead if
 * the input is too deep or cyclic, or the scope is disposed. An async build may delay `run`, to limit its use of memory
 * and stack. Called for parts deeper than `build.guardBelow`, and for factories that detect a lost scope.
 */
export function guard(build: Build, place: Place, run: () => unknown): unknown {
  const { depth } = place;
  const stop = (code: 'DISPOSED' | 'TOO_DEEP', message: string): Failure =>
    build.stop(new Failure([{ ...issue(code, message), path: pathOf(place) }]));

  if (build.stopped) return build.stopped;
  if (build.guardBelow === STACK_RAN_OUT) return stop('TOO_DEEP', stackRanOut('the build'));
  if (build.scope.disposed) return stop('DISPOSED', DISPOSED);
  if (depth > build.scope.maxDepth) return stop('TOO_DEEP', tooDeep(build.scope.maxDepth));
  if (!(build instanceof AsyncBuild)) return run();

  const recursion = build.isCrowded(depth) ? recursionAt(place) : 'none';
  if (recursion === 'cyclic') return stop('TOO_DEEP', 'the input contains itself. Remove the cycle');
  if (recursion === 'recursive') return build.throttled(depth, run);
  return depth % FRESH_STACK_EVERY ? run() : build.defer(run);
}
