import { isIterable } from '../core/inspect';
import { propertyOf } from '../core/values';

/** A common interface for the inputs of `buildEach`: an iterable, an async iterable, a Node stream or a web stream. */
export interface Source {
  /** Whether `next` returns a promise. */
  readonly async: boolean;
  next(): Read | Promise<Read>;
  /** Closes the source early. `isIdle` means that at least one read has completed and no read is pending. */
  close(isIdle: boolean): unknown;
  /** Releases a source that has ended or failed without being closed. */
  release?(): void;
}

export interface Read {
  readonly done?: boolean | undefined;
  readonly value?: unknown;
}

/**
 * Wraps the inputs in a `Source`, or returns `undefined` if they are not iterable. Closing the source has the same
 * effect as leaving a `for await` loop. Streams are also cancelled or destroyed directly, because a stream's iterator
 * queues `return()` behind a pending read, which never finishes if no data arrives.
 */
export function openSource(inputs: unknown): Source | undefined {
  if (hasMethod<ReadableStream<unknown>>(inputs, 'getReader')) return webSource(inputs.getReader());
  let iterator: Iterator<unknown> | AsyncIterator<unknown>;
  const async = hasMethod<AsyncIterable<unknown>>(inputs, Symbol.asyncIterator);
  if (async) iterator = inputs[Symbol.asyncIterator]();
  else if (isIterable(inputs)) iterator = inputs[Symbol.iterator]();
  else return undefined;
  return {
    async,
    next: () => iterator.next(),
    close(isIdle) {
      if (async && !isIdle && isNodeStream(inputs)) destroy(inputs);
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
  /** Present only on an incoming HTTP message. */
  readonly _dumped?: boolean;
  /** The request, if this stream is a response that an HTTP client has received. */
  readonly req?: unknown;
  destroy(): void;
  on(event: 'error', listener: () => void): void;
}

function isNodeStream(inputs: unknown): inputs is NodeStream {
  return !!propertyOf(inputs, '_readableState');
}

/**
 * Destroys a Node stream. If the stream is a request that an HTTP server received, destroying it would also close the
 * socket, which the response still needs. So the request is first detached from its socket, as Node's own iterator
 * does.
 */
function destroy(stream: NodeStream): void {
  if (stream._dumped !== undefined && propertyOf(stream.req, 'upgradeOrConnect') === undefined)
    stream.socket = null;
  // A stream that was never read has no error listener yet, so a file that fails to open would crash the process.
  stream.on('error', () => undefined);
  stream.destroy();
}

function hasMethod<T>(value: unknown, method: keyof T): value is T {
  return typeof propertyOf(value, method) === 'function';
}
