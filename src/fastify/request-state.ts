// The scope of a request: when it is made, which builds run in it, and when it is disposed.
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { AsyncBuild } from '../engine/async/async-build';
import { contextFor, start } from '../engine/context';
import { concurrencyOf } from '../engine/options';
import { Aborted, Failure } from '../engine/outcome';
import type { BuildScope } from '../engine/plan';
import { BaseRegistry } from '../registry/base-registry';
import type { Registry } from '../registry';
import { hasClosed, onConnectionClose } from './connection';
import { clientGoneError } from './errors';
import { GRACE_MS, openScopesOf } from './open-scopes';
import { REGISTRY, registryOf } from './options';

/** The key under which a request stores its `RequestState`. */
export const STATE = Symbol('factory-registry.request');

const CONCURRENCY = concurrencyOf({});

export function stateOf(request: FastifyRequest): RequestState {
  return ((request as FastifyRequest & { [STATE]: RequestState | null })[STATE] ??= new RequestState(
    request,
  ));
}

/** The plugin's state for one request. It does not watch the connection until `scope` is first read. */
export class RequestState {
  /** Set once the route's handler has started. */
  route: RouteOptions | undefined;
  readonly #request: FastifyRequest;
  #reply: FastifyReply | undefined;
  #scope: Registry | undefined;
  /** Which of the application's code is running for this request, and so may still use the scope. */
  #running: 'hooks' | 'handler' | 'nothing' = 'hooks';
  /** Whether the handler is suspended until the response ends. After a disconnect, such a handler never resumes. */
  #awaitsReply = false;
  #inResponseHook = false;
  #closed = false;
  #disposed = false;
  #abortReason: Error | undefined;
  #controller: AbortController | undefined;
  /** The builds that are waiting for a promise. */
  #builds: Set<AsyncBuild> | undefined;
  #stopWatchingConnection: (() => void) | undefined;
  #graceTimer: NodeJS.Timeout | undefined;

  constructor(request: FastifyRequest) {
    this.#request = request;
  }

  get scope(): Registry {
    if (this.#scope) return this.#scope;
    const scope = (this.#scope = registryOf(this.#request.server).createScope());
    openScopesOf(this.#request.server).add();
    this.#watch();
    return scope;
  }

  /** The request's scope, if that is open and has registrations of its own. */
  get scopeWithFactories(): Registry | undefined {
    return this.#scope && !this.#disposed && !BaseRegistry.scopeOf(this.#scope).table.empty
      ? this.#scope
      : undefined;
  }

  /** The signal that factories see as `context.signal`. It is aborted when the request's builds are aborted. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#abortReason) this.#controller.abort(this.#abortReason);
    return this.#controller.signal;
  }

  /** Whether the request's builds are aborted. A disconnect is detected only if the request has a scope. */
  get aborted(): boolean {
    return this.#abortReason !== undefined;
  }

  /**
   * Stores the reply, because a Fastify request has no reference to its reply. If an earlier hook has already created
   * the scope, this also starts watching for the response to close.
   *
   * @param hasEarlierHooks Whether `onResponse` hooks were added before the plugin. Those hooks are not wrapped.
   */
  attach(reply: FastifyReply, hasEarlierHooks: boolean): void {
    if (this.#reply) return;
    this.#reply = reply;
    // The `onResponse` hooks start now. The plugin's own hook reports when those from before the plugin have ended.
    // That hook is missing if `reply.callNotFound` has moved the request out of the plugin's context.
    if (hasEarlierHooks)
      reply.raw.prependListener('finish', () => {
        this.setInResponseHook(reply.server.hasDecorator(REGISTRY));
      });
    if (this.#scope) this.#watch();
  }

  /** Aborts the builds when Fastify's `handlerTimeout` has passed. */
  abortOnTimeout(): void {
    const { signal } = this.#request;
    signal.addEventListener('abort', () => {
      // Fastify also aborts this signal when the request's stream closes, which it does once the body is read.
      const reason = signal.reason as NodeJS.ErrnoException;
      if (reason.code === 'FST_ERR_HANDLER_TIMEOUT') this.#abort(reason);
    });
  }

  onSend(reply: FastifyReply, hasEarlierHooks: boolean): void {
    this.attach(reply, hasEarlierHooks);
    if (this.#running === 'hooks') this.onHandlerEnd();
  }

  onHandlerStart(route: RouteOptions): void {
    this.route = route;
    this.#running = 'handler';
    clearTimeout(this.#graceTimer);
  }

  onHandlerEnd(): void {
    this.#running = 'nothing';
    this.#disposeIfUnused();
  }

  setAwaitsReply(awaitsReply: boolean): void {
    this.#awaitsReply = awaitsReply;
    this.#disposeIfUnused();
  }

  setInResponseHook(inResponseHook: boolean): void {
    this.#inResponseHook = inResponseHook;
    this.#disposeIfUnused();
  }

  /**
   * Runs an async build in the request's scope, and calls `onEnd` with the built value or a `Failure`. The call is
   * synchronous if the build had nothing to await.
   */
  build(token: unknown, input: unknown, onEnd: (outcome: unknown) => void): void {
    const scope = BaseRegistry.scopeOf(this.scope);
    if (this.#abortReason) {
      onEnd(new Aborted(this.#abortReason));
      return;
    }
    const build: AsyncBuild<BuildScope> = new AsyncBuild<BuildScope>(scope, this, CONCURRENCY, (outcome) => {
      this.#builds?.delete(build);
      onEnd(outcome instanceof Failure ? build.explain(outcome, token) : outcome);
    });
    build.end(start(contextFor(build, token, input)));
    if (!build.ended) (this.#builds ??= new Set()).add(build);
  }

  /** Arranges for `#onClose` to be called when the response or its connection closes. */
  #watch(): void {
    const response = this.#reply?.raw;
    const { socket } = this.#request.raw;
    const onClose = (): void => {
      this.#onClose(response?.writableFinished);
    };
    if (response && hasClosed(response)) this.#onClose();
    else {
      response?.on('close', onClose);
      // With HTTP pipelining, a response has no socket while it waits behind an earlier response. It then emits no
      // `close` when the connection closes, so watch the request's socket too.
      if (response?.socket) return;
      if (socket.destroyed) this.#onClose();
      else this.#stopWatchingConnection ??= onConnectionClose(socket, onClose);
    }
  }

  /**
   * Aborts the builds and disposes the scope where appropriate, now that the response or its connection has closed.
   *
   * @param justFinished Whether the response has just been sent in full, so that Fastify has no next step to start.
   */
  #onClose(justFinished = false): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#stopWatchingConnection?.();
    // Abort the builds in two cases: the client disconnected before the response was complete, or a response was sent
    // before the handler started, so that nothing needs the pending builds. Otherwise let builds continue, because a
    // handler may keep working after it has responded.
    if (!this.#reply?.raw.writableEnded || (!this.route && this.#builds?.size))
      this.#abort(clientGoneError());
    // Most requests end here, and a tick is cheaper than a `setImmediate`. The other `close` listeners still run first.
    if (justFinished && this.#running === 'nothing' && !this.#inResponseHook)
      process.nextTick(this.#dispose.bind(this));
    else this.#disposeIfUnused();
  }

  #abort(reason: Error): void {
    if (this.#abortReason) return;
    this.#abortReason = reason;
    for (const build of this.#builds ?? []) build.stop(new Aborted(reason));
    this.#controller?.abort(reason);
  }

  /**
   * Disposes the scope if the response has closed, and none of the application's code is running. It decides after a
   * `setImmediate`, so that Fastify's next step, such as the error handler or the next hook, can start first.
   */
  #disposeIfUnused(): void {
    if (!this.#closed || this.#disposed) return;
    setImmediate(() => {
      clearTimeout(this.#graceTimer);
      if (this.#running === 'handler' && !this.#awaitsReply) return;
      // Fastify calls the handler after the request's hooks, even though the client has disconnected.
      const expectsHandler = this.#running === 'hooks' && !this.#reply?.sent;
      if (!expectsHandler && !this.#inResponseHook) this.#dispose();
      else
        this.#graceTimer = setTimeout(() => {
          this.#dispose();
        }, GRACE_MS).unref();
    });
  }

  #dispose(): void {
    if (!this.#scope || this.#disposed) return;
    this.#disposed = true;
    void openScopesOf(this.#request.server).dispose(this.#scope, this.#request.log);
  }
}
