import { isIterable } from '../core/inspect';
import { propertyOf } from '../core/values';

/** The inputs of `buildEach`, whatever kind they came as. */
export interface Source {
  /** Whether `next` gives a promise of the read. */
  readonly async: boolean;
  next(): Read | Promise<Read>;
  /** Ends it early. `atRest` says that a read has been answered, and that no other is in progress. */
  close(atRest: boolean): unknown;
  /** Lets go of one that has ended or failed by itself. */
  release?(): void;
}

export interface Read {
  readonly done?: boolean | undefined;
  readonly value?: unknown;
}

/**
 * Opens a source so that it is left as `for await` would leave it. But the iterator of a stream queues
 * `return()` behind a read, which on an idle stream never ends, so streams get help to close.
 */
export function openSource(inputs: unknown): Source | undefined {
  if (has<ReadableStream<unknown>>(inputs, 'getReader')) return webSource(inputs.getReader());
  let iterator: Iterator<unknown> | AsyncIterator<unknown>;
  const async = has<AsyncIterable<unknown>>(inputs, Symbol.asyncIterator);
  if (async) iterator = inputs[Symbol.asyncIterator]();
  else if (isIterable(inputs)) iterator = inputs[Symbol.iterator]();
  else return undefined;
  return {
    async,
    next: () => iterator.next(),
    close(atRest) {
      if (async && !atRest && isNodeStream(inputs)) destroy(inputs);
      return iterator.return?.();
    },
  };
}

function webSource(reader: ReadableStreamDefaultReader<unknown>): Source {
  const release = (): void => {
    reader.releaseLock();
  };
  return {
    async: true,
    next: () => reader.read(),
    close() {
      const cancelled = reader.cancel();
      release();
      return cancelled;
    },
    release,
  };
}

interface NodeStream {
  socket?: unknown;
  /** Of an HTTP message. */
  readonly _dumped?: boolean;
  /** Of a response that a client has received. */
  readonly req?: unknown;
  destroy(): void;
  on(event: 'error', listener: () => void): void;
}

function isNodeStream(inputs: unknown): inputs is NodeStream {
  return !!propertyOf(inputs, '_readableState');
}

/** Like Node's own iterator, it first parts a server's request from its socket, which the response still needs. */
function destroy(stream: NodeStream): void {
  if (stream._dumped !== undefined && propertyOf(stream.req, 'upgradeOrConnect') === undefined)
    stream.socket = null;
  // One that was never read has no listener yet, and a file that then fails to open would end the process.
  stream.on('error', () => undefined);
  stream.destroy();
}

function has<T>(value: unknown, method: keyof T): value is T {
  return typeof propertyOf(value, method) === 'function';
}
