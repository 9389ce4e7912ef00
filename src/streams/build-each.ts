import { isToken } from '../core/inspect';
import { onAbort } from '../engine/async/abort';
import { AsyncBuild } from '../engine/async/async-build';
import type { Suggestion } from '../engine/build';
import { contextFor, start } from '../engine/context';
import { concurrencyOf, type EachOptions } from '../engine/options';
import { Aborted, Failure } from '../engine/outcome';
import type { BuildScope } from '../engine/plan';
import { BuildError, isItemIssue } from '../errors/build-error';
import { buildError, issue } from '../errors/issues';
import { DISPOSED } from '../errors/messages';
import { formatInput, withUserMessage } from '../errors/problem';
import { GRACE_MS, ReadAhead } from './read-ahead';
import { openSource } from './source';

/** One input of the stream, with the separate build that runs for it. */
interface Item {
  readonly input: unknown;
  readonly build: AsyncBuild;
  /** Whether `outcome` is set. A failed build ends before that, while its products are still being disposed. */
  isDone: boolean;
  outcome: unknown;
}

/** Returns a generator of the inputs' products, in input order. The source is closed however the generator ends. */
export function stream(
  scope: BuildScope,
  token: unknown,
  inputs: unknown,
  options: EachOptions,
): AsyncGenerator {
  const state = { started: false };
  const generator = products(scope, token, inputs, options, state);
  // The generator closes the source in its `finally` block. But if `return()` or `throw()` is called before the first
  // `next()`, a generator's body never runs. Wrap both methods to close the source in that case too.
  for (const name of ['return', 'throw'] as const) {
    const end = generator[name].bind(generator);
    generator[name] = async (value: unknown) => {
      if (!state.started) {
        state.started = true;
        await openSource(inputs)?.close(false);
      }
      return end(value);
    };
  }
  return generator;
}

async function* products(
  scope: BuildScope,
  token: unknown,
  inputs: unknown,
  options: EachOptions,
  state: { started: boolean },
): AsyncGenerator {
  state.started = true;
  const { signal, onError } = options;
  let concurrency = 1;
  const source = openSource(inputs);
  if (!source) {
    const isSecret = isToken(token) && scope.planner.holdsWriteOnly(token);
    const settings = { message: scope.message, quoteInput: scope.quoteInput && !isSecret };
    const message = `expected an iterable or a stream of inputs, got ${formatInput(inputs, settings)}`;
    const reason = { reason: 'type', expected: 'list', input: inputs } as const;
    throw buildError(token, [withUserMessage(issue('INVALID_INPUT', message), reason, settings)]);
  }

  let wake: (() => void) | undefined;
  const notifyChange = (): void => {
    wake?.();
    wake = undefined;
  };
  const suggestions: Suggestion[] = [];
  const startItem = (input: unknown, index: number): Item => {
    const build = new AsyncBuild(scope, { signal }, concurrency, (outcome) => {
      item.isDone = true;
      item.outcome = outcome;
      notifyChange();
    });
    const item: Item = { input, build, isDone: false, outcome: undefined };
    build.suggestions = suggestions;
    build.end(start(contextFor(build, token, input, index)));
    return item;
  };
  const ahead = new ReadAhead(source, startItem, notifyChange);
  const close = (reason: unknown): Promise<void> => {
    for (let item = ahead.items.shift(); item; item = ahead.items.shift()) {
      if (!item.build.ended) item.build.stop(new Aborted(reason));
      // The caller never gets an item that was built ahead.
      else item.build.products?.releaseAll();
    }
    return ahead.close();
  };
  const unsubscribe =
    signal &&
    onAbort(signal, () => {
      close(signal.reason).catch(() => undefined);
      notifyChange();
    });

  const assertOpen = (): void => {
    if (scope.disposed) throw buildError(token, [issue('DISPOSED', DISPOSED)]);
  };

  let failed = false;
  try {
    concurrency = concurrencyOf(options);
    assertOpen();
    for (;;) {
      ahead.fill(concurrency);
      signal?.throwIfAborted();
      const item = ahead.items.peek();
      if (!item && ahead.ended) break;
      // The scope has closed the products that were built ahead.
      assertOpen();
      if (!item?.isDone) {
        await new Promise<void>((resolve) => (wake = resolve));
        continue;
      }
      ahead.items.shift();
      if (!(item.outcome instanceof Failure)) yield item.outcome;
      else {
        const error = item.build.explain(item.outcome, token).toError(token, item.input);
        if (!onError || !(error instanceof BuildError) || !error.issues.every(isItemIssue)) throw error;
        await unlessAborted(onError(error, item.input), signal, 0);
      }
    }
    if (ahead.failure) throw ahead.failure.thrown;
  } catch (thrown) {
    failed = true;
    throw thrown;
  } finally {
    unsubscribe?.();
    const closing = close(signal?.aborted ? signal.reason : new Error('The stream was closed'));
    await unlessAborted(closing, signal, GRACE_MS).catch((thrown: unknown) => {
      // The error that ended the stream takes precedence over an error from closing the source.
      if (!failed) throw thrown;
    });
  }
}

/** Awaits a promise. If it is still pending `graceMs` after the signal aborts, rejects with the signal's reason. */
async function unlessAborted(
  promise: unknown,
  signal: AbortSignal | undefined,
  graceMs: number,
): Promise<void> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  let unsubscribe: (() => void) | undefined;
  const aborted = new Promise((_resolve, reject) => {
    const giveUp = (): void => {
      const reason: unknown = signal?.reason;
      reject(reason);
    };
    unsubscribe = signal && onAbort(signal, graceMs ? () => (timer = setTimeout(giveUp, graceMs)) : giveUp);
  });
  try {
    await Promise.race([promise, aborted]);
  } finally {
    unsubscribe?.();
    clearTimeout(timer);
  }
}
