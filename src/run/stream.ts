import { BuildError } from '../errors/build-error';
import { Fault } from '../errors/fault';
import { onAbort } from './abort';
import { handled, type Host } from './host';
import { concurrencyOf, Job, type AsyncOptions } from './job';
import { ReadAhead } from './read-ahead';
import { openSource } from './source';

/** How `buildEach` runs. */
export interface EachOptions<I = unknown> extends AsyncOptions {
  /** Takes each bad item, in order, and the stream goes on. It is awaited, and ends the stream if it throws. */
  readonly onError?: ((error: BuildError, input: I) => unknown) | undefined;
}

interface Item {
  readonly input: unknown;
  readonly job: Job;
  readonly product: Promise<unknown>;
}

export async function* stream(
  scope: Host,
  token: unknown,
  inputs: unknown,
  options: EachOptions,
): AsyncGenerator {
  const { signal, onError } = options;
  let ahead: ReadAhead<Item> | undefined;
  let unwatch: (() => void) | undefined;
  let failed = false;
  try {
    ahead = new ReadAhead(concurrencyOf(options), openSource(inputs), (input, index) => {
      const job = new Job(scope, options);
      return { input, job, product: handled(job.start(token, input, index)) };
    });
    unwatch = onAbort(signal, () => void ahead?.close());
    scope.assertOpen();
    for (let item = await ahead.first(); item; item = await ahead.first()) {
      let product: unknown;
      try {
        product = await item.product.finally(() => ahead?.items.shift());
      } catch (thrown) {
        signal?.throwIfAborted();
        if (!onError || !(thrown instanceof BuildError) || thrown.code === 'DISPOSED') throw thrown;
        await onError(thrown, item.input);
        continue;
      }
      signal?.throwIfAborted();
      yield product;
    }
    signal?.throwIfAborted();
  } catch (thrown) {
    failed = true;
    throw thrown instanceof Fault ? thrown.toError(token) : thrown;
  } finally {
    unwatch?.();
    for (const { job } of ahead?.items ?? []) job.stop(new Error('The stream was closed'));
    await ahead?.close().catch((thrown: unknown) => {
      // The error that ended the stream outranks one from closing its source.
      if (!failed) throw thrown;
    });
  }
}
