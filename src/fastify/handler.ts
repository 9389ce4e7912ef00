// Tells when a route's handler has finished. Fastify has no hook for that.
import type { FastifyReply, RouteHandlerMethod, RouteOptions } from 'fastify';
import { finished } from 'node:stream';
import { isThenable, propertyOf } from '../core/values';
import { STATE, stateOf, type RequestState } from './request-state';

/** Returns the route's handler, wrapped so that the state of the request learns when it starts and ends. */
export function tracked(route: RouteOptions): RouteHandlerMethod {
  const { handler } = route;
  const wrapper: RouteHandlerMethod = function (request, reply) {
    // A later plugin may call the handler with other arguments, as @fastify/websocket does with a socket.
    if (!(STATE in request)) return handler.call(this, request, reply);
    const state = stateOf(request);
    state.onHandlerStart(route);
    reply.then = thenOrEndHandler;
    let result: unknown;
    try {
      result = handler.call(this, request, reply);
    } catch (thrown) {
      state.onHandlerEnd();
      throw thrown;
    }
    if (result !== reply && isThenable(result)) return endingHandler(result, state);
    state.onHandlerEnd();
    return result;
  };
  // Route listings and tracing tools show the name.
  return Object.defineProperty(wrapper, 'name', { value: handler.name });
}

/** Ends the handler when its result settles, and returns what Fastify should await. */
function endingHandler(result: PromiseLike<unknown>, state: RequestState): Promise<unknown> {
  // A query builder runs its query on each call of `then`, so a thenable is converted to a promise once.
  const promise = Promise.resolve(result);
  const end = (): void => {
    state.onHandlerEnd();
  };
  promise.then(end, end);
  return promise;
}

/**
 * Calls Fastify's `reply.then`, which never calls back if the connection closes before the response has ended. An async
 * handler that returns or awaits its reply then never settles, so this ends the handler in its place.
 */
function thenOrEndHandler(this: FastifyReply, fulfilled: () => void, rejected: (error: Error) => void): void {
  (Object.getPrototypeOf(this) as FastifyReply).then.call(this, fulfilled, rejected);
  if (this.sent) return;
  finished(this.raw, (error) => {
    const isRejected = error && propertyOf(error, 'code') !== 'ERR_STREAM_PREMATURE_CLOSE';
    if (!this.sent && !isRejected) stateOf(this.request).onHandlerEnd();
  });
}
