import { propertyOf, provenByToken } from '../tokens/casts';
import { isIterable } from '../tokens/inspect';

/** The inputs of `buildEach`, whatever kind they came as. */
export interface Source {
  /** Whether `next` gives a promise of the read. */
  readonly async: boolean;
  next(): Read;
  close(): unknown;
}

export interface Read {
  readonly done?: boolean | undefined;
  readonly value?: unknown;
}

/**
 * The iterator of a stream queues `return()` behind a read, which on an idle stream never ends. So a web
 * stream is cancelled through its reader, and a Node stream is destroyed.
 */
export function openSource(inputs: unknown): Source | undefined {
  if (has<ReadableStream<unknown>>(inputs, 'getReader')) {
    const reader = inputs.getReader();
    return { async: true, next: () => provenByToken(reader.read()), close: () => reader.cancel() };
  }
  let iterator: Iterator<unknown> | AsyncIterator<unknown>;
  const async = has<AsyncIterable<unknown>>(inputs, Symbol.asyncIterator);
  if (async) iterator = inputs[Symbol.asyncIterator]();
  else if (isIterable(inputs)) iterator = inputs[Symbol.iterator]();
  else return undefined;
  return {
    async,
    next: () => provenByToken(iterator.next()),
    close() {
      if (has<{ destroy(): void }>(inputs, 'destroy')) inputs.destroy();
      return iterator.return?.();
    },
  };
}

function has<T>(value: unknown, method: keyof T): value is T {
  return typeof propertyOf(value, method) === 'function';
}
