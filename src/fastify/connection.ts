// Tells when a response or its connection has closed, for HTTP/1 and HTTP/2.
import type { EventEmitter } from 'node:events';
import type { ServerResponse } from 'node:http';
import type { Http2ServerResponse } from 'node:http2';

export function hasClosed(response: ServerResponse | Http2ServerResponse): boolean {
  return 'stream' in response ? response.stream.destroyed : response.destroyed;
}

/**
 * The callbacks to run when a socket closes. They share one `close` listener, because a client may pipeline any number
 * of requests on a socket, and Node warns about an emitter with many listeners.
 */
const callbacksBySocket = new WeakMap<EventEmitter, Set<() => void>>();

/** Calls back when the socket closes. Returns the function that stops watching. */
export function onConnectionClose(socket: EventEmitter, callback: () => void): () => void {
  const callbacks = callbacksBySocket.get(socket) ?? new Set();
  if (!callbacksBySocket.has(socket)) {
    callbacksBySocket.set(socket, callbacks);
    socket.once('close', callAll.bind(undefined, callbacks));
  }
  callbacks.add(callback);
  return () => callbacks.delete(callback);
}

function callAll(callbacks: ReadonlySet<() => void>): void {
  for (const callback of callbacks) callback();
}
