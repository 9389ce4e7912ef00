import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { wrapper } from '../engine/composite';
import { fullPaths } from '../engine/context';
import { Failure, whenSettled } from '../engine/outcome';
import { isItemIssue } from '../errors/build-error';
import type { BuildResult } from '../registry/registry';

/**
 * A token that gives a `BuildResult`, whose error has full paths, so `listOf(attempt(token))` keeps the good
 * items. Faults of the wiring, `TOO_DEEP` and an abort still fail the build.
 */
export function attempt<K extends Token>(token: K): Key<BuildResult<OutputOf<K>>, InputOf<K>> {
  return wrapper(
    'attempt',
    token,
    (name) => `BuildResult<${name}>`,
    (inner) => (input, outer) => {
      // A context of its own tells the ids and references under the attempt from those beside it.
      const context = outer.inside(undefined, input);
      return whenSettled(inner.run(input, context), (outcome) => {
        if (!(outcome instanceof Failure)) return { ok: true, value: outcome };
        // `TOO_DEEP` and an abort have stopped the build.
        if (context.state.stopped || !outcome.issues.every(isItemIssue)) return outcome;
        context.state.outermost.references?.discard(context);
        for (const issue of outcome.issues) fullPaths.add(issue);
        return { ok: false, error: outcome.toResultError(token) };
      });
    },
  );
}
