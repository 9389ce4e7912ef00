// Detects when a route's handler has finished, so that the request's scope is not disposed while the handler still uses
// it. Fastify has no hook for the end of a handler.
import type { FastifyReply, RouteHandlerMethod, RouteOptions } from 'fastify';
import { isThenable } from '../core/values';
import { STATE, stateOf, type RequestState } from './request-state';

/** Returns a wrapper of the route's handler that notifies the `RequestState` when the handler starts and ends. */
export function tracked(route: RouteOptions): RouteHandlerMethod {
  const { handler } = route;
  const wrapper: RouteHandlerMethod = function (request, reply) {
    // The first argument may not be a request: @fastify/websocket, for example, passes a socket. Such a call is not
    // tracked.
    if (!(STATE in request)) return handler.call(this, request, reply);
    const state = stateOf(request);
    state.onHandlerStart(route);
    reply.then = trackedThen;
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
  // Keep the original handler's name, because route listings and tracing tools show it.
  return Object.defineProperty(wrapper, 'name', { value: handler.name });
}

/** Calls `state.onHandlerEnd` when the handler's result settles. Returns the promise that Fastify should await. */
function endingHandler(result: PromiseLike<unknown>, state: RequestState): Promise<unknown> {
  // Both this function and Fastify wait for the result. Some thenables, such as query builders, run their query on each
  // call of `then`. So convert the result to a promise once, and share that promise.
  const promise = Promise.resolve(result);
  const end = (): void => {
    state.onHandlerEnd();
  };
  promise.then(end, end);
  return promise;
}

/**
 * Replaces `reply.then`, which runs when an async handler returns or awaits its reply. If the connection closes before
 * the response has ended, Fastify's own `then` never calls back. The handler would then never finish, and its scope
 * would never be disposed. So this function calls Fastify's `then`, and reports for how long the handler is suspended.
 */
function trackedThen(this: FastifyReply, fulfilled: () => void, rejected?: (error: Error) => void): void {
  const state = stateOf(this.request);
  state.setAwaitsReply(true);
  (Object.getPrototypeOf(this) as FastifyReply).then.call(
    this,
    () => {
      state.setAwaitsReply(false);
      fulfilled();
    },
    (error) => {
      state.setAwaitsReply(false);
      rejected?.(error);
    },
  );
}
