// The scope of a request: when it is made, which builds run in it, and when it is disposed.
import type { FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import { AsyncBuild } from '../engine/async/async-build';
import { contextFor, start } from '../engine/context';
import { concurrencyOf } from '../engine/options';
import { Aborted, Failure } from '../engine/outcome';
import type { BuildScope } from '../engine/plan';
import { BaseRegistry } from '../registry/base-registry';
import type { Registry } from '../registry/registry';
import { hasClosed, onConnectionClose } from './connection';
import { clientGoneError } from './errors';
import { registryOf } from './options';

/** The decorator of a request that holds its `RequestState`. */
export const STATE = Symbol('factory-registry.request');

/** How long the hooks of a request may still take after the client has gone. A hook may never call back. */
const HOOKS_GRACE_MS = 30_000;

const CONCURRENCY = concurrencyOf({});

export function stateOf(request: FastifyRequest): RequestState {
  return ((request as FastifyRequest & { [STATE]: RequestState | null })[STATE] ??= new RequestState(
    request,
  ));
}

/** What the plugin knows of one request. It listens to nothing until the request has a scope. */
export class RequestState {
  /** Set once the route's handler has started. */
  route: RouteOptions | undefined;
  readonly #request: FastifyRequest;
  #reply: FastifyReply | undefined;
  #scope: Registry | undefined;
  /** The user code that may still use the scope. */
  #running: 'hooks' | 'handler' | 'nothing' = 'hooks';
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
    this.#watch();
    return scope;
  }

  /** What factories see as `context.signal`. */
  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    if (this.#abortReason) this.#controller.abort(this.#abortReason);
    return this.#controller.signal;
  }

  /** Whether the request has a scope, and its client went away before the response had ended. */
  get clientGone(): boolean {
    return this.#abortReason !== undefined;
  }

  /** Links the reply, which a request does not know. A hook that ran earlier may have made the scope already. */
  attach(reply: FastifyReply): void {
    if (this.#reply) return;
    this.#reply = reply;
    if (this.#scope) this.#watch();
  }

  onSend(reply: FastifyReply): void {
    this.attach(reply);
    if (this.#running === 'hooks') this.onHandlerEnd();
  }

  onHandlerStart(route: RouteOptions): void {
    this.route = route;
    this.#running = 'handler';
    clearTimeout(this.#graceTimer);
  }

  onHandlerEnd(): void {
    this.#running = 'nothing';
    if (this.#closed) this.#disposeSoon();
  }

  /** Runs an async build in the scope. `onEnd` gets the product or a `Failure`, at once if nothing had to be awaited. */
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

  #watch(): void {
    const response = this.#reply?.raw;
    const { socket } = this.#request.raw;
    const onClose = (): void => {
      this.#onClose();
    };
    if (response && hasClosed(response)) this.#onClose(true);
    else {
      response?.on('close', onClose);
      // A pipelined response that is still in the queue has no socket, and does not close when the connection does.
      if (response?.socket) return;
      if (socket.destroyed) this.#onClose(true);
      else this.#stopWatchingConnection ??= onConnectionClose(socket, onClose);
    }
  }

  /** @param inUse Whether the caller is about to use the scope. */
  #onClose(inUse = false): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#stopWatchingConnection?.();
    // A handler may go on building after a complete response, but nothing needs the parts of an answered request.
    if (!this.#reply?.raw.writableEnded || (!this.route && this.#builds?.size)) this.#abort();

    if (this.#running === 'handler') return;
    if (this.#running === 'hooks' && !this.#reply?.sent) {
      // Fastify goes on to the handler even though the client has gone.
      this.#graceTimer = setTimeout(() => {
        this.#dispose();
      }, HOOKS_GRACE_MS).unref();
    } else if (inUse) this.#disposeSoon();
    else this.#dispose();
  }

  #abort(): void {
    const reason = (this.#abortReason = clientGoneError());
    for (const build of this.#builds ?? []) build.stop(new Aborted(reason));
    this.#controller?.abort(reason);
  }

  /** Leaves time for what Fastify does next, such as calling the error handler. */
  #disposeSoon(): void {
    setImmediate(() => {
      if (this.#running !== 'handler') this.#dispose();
    });
  }

  #dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    clearTimeout(this.#graceTimer);
    this.#scope?.dispose().catch((error: unknown) => {
      this.#request.log.error({ err: error }, 'Cannot dispose the scope of the request');
    });
  }
}
