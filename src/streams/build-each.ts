import { onAbort } from '../engine/async/abort';
import { AsyncBuild } from '../engine/async/async-build';
import type { Suggestion } from '../engine/build';
import { contextFor, start } from '../engine/context';
import { concurrencyOf, type EachOptions } from '../engine/options';
import { Aborted, Failure } from '../engine/outcome';
import type { BuildScope } from '../engine/plan';
import { BuildError, isItemIssue } from '../errors/build-error';
import { buildError, issue } from '../errors/issues';
import { quote } from '../errors/text';
import { DISPOSED } from '../errors/wording';
import { ReadAhead } from './read-ahead';
import { openSource } from './source';

/** One input of the stream. Each is a build of its own. */
interface Item {
  readonly input: unknown;
  readonly build: AsyncBuild;
  outcome: unknown;
}

export async function* stream(
  scope: BuildScope,
  token: unknown,
  inputs: unknown,
  options: EachOptions,
): AsyncGenerator {
  const { signal, onError } = options;
  const concurrency = concurrencyOf(options);
  const source = openSource(inputs);
  if (!source) {
    const message = `expected an iterable or a stream of inputs, got ${quote(inputs)}`;
    throw buildError(token, [issue('INVALID_INPUT', message)]);
  }

  let wake: (() => void) | undefined;
  const changed = (): void => {
    wake?.();
    wake = undefined;
  };
  const suggestions: Suggestion[] = [];
  const startItem = (input: unknown, index: number): Item => {
    const build = new AsyncBuild(scope, signal, concurrency, (outcome) => {
      item.outcome = outcome;
      changed();
    });
    const item: Item = { input, build, outcome: undefined };
    build.suggestions = suggestions;
    build.end(start(contextFor(build, token, input, index)));
    return item;
  };
  const ahead = new ReadAhead(concurrency, source, startItem, changed);
  const close = (reason: unknown): Promise<void> => {
    for (let item = ahead.items.shift(); item; item = ahead.items.shift()) {
      if (!item.build.ended) item.build.stop(new Aborted(reason));
    }
    return ahead.close();
  };
  const unwatch =
    signal &&
    onAbort(signal, () => {
      close(signal.reason).catch(() => undefined);
      changed();
    });

  let failed = false;
  try {
    if (scope.disposed) throw buildError(token, [issue('DISPOSED', DISPOSED)]);
    for (;;) {
      ahead.fill();
      signal?.throwIfAborted();
      const item = ahead.items.peek();
      if (!item && ahead.ended) break;
      if (!item?.build.ended) {
        await new Promise<void>((resolve) => (wake = resolve));
        continue;
      }
      ahead.items.shift();
      if (!(item.outcome instanceof Failure)) yield item.outcome;
      else {
        const error = item.build.explain(item.outcome, token).toError(token, item.input);
        if (!onError || !(error instanceof BuildError) || !error.issues.every(isItemIssue)) throw error;
        await onError(error, item.input);
      }
    }
    if (ahead.failure) throw ahead.failure.thrown;
  } catch (thrown) {
    failed = true;
    throw thrown;
  } finally {
    unwatch?.();
    await close(signal?.aborted ? signal.reason : new Error('The stream was closed')).catch(
      (thrown: unknown) => {
        // The error that ended the stream outranks one from closing its source.
        if (!failed) throw thrown;
      },
    );
  }
}
