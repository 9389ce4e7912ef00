import { fault } from '../errors/fault';
import { quote } from '../errors/text';
import { propertyOf } from '../tokens/casts';
import { isIterable } from '../tokens/inspect';

/** The inputs of `buildEach`, whatever kind they came as. */
export interface Source {
  next(): Read | PromiseLike<Read>;
  close(): unknown;
}

interface Read {
  readonly done?: boolean | undefined;
  readonly value?: unknown;
}

/**
 * The iterator of a stream queues `return()` behind a read, which on an idle stream never ends. So a web
 * stream is cancelled through its reader, and a Node stream is destroyed.
 */
export function openSource(inputs: unknown): Source {
  if (has<ReadableStream<unknown>>(inputs, 'getReader')) {
    const reader = inputs.getReader();
    return { next: () => reader.read(), close: () => reader.cancel() };
  }
  let iterator: Iterator<unknown> | AsyncIterator<unknown>;
  if (has<AsyncIterable<unknown>>(inputs, Symbol.asyncIterator)) iterator = inputs[Symbol.asyncIterator]();
  else if (isIterable(inputs)) iterator = inputs[Symbol.iterator]();
  else throw fault('INVALID_INPUT', `expected an iterable or a stream of inputs, got ${quote(inputs)}`);
  return {
    next: () => iterator.next(),
    close() {
      if (has<{ destroy(): void }>(inputs, 'destroy')) inputs.destroy();
      return iterator.return?.();
    },
  };
}

function has<T>(value: unknown, method: keyof T): value is T {
  return typeof propertyOf(value, method) === 'function';
}
