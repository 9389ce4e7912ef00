// Makes `app.close()` wait for the scopes of requests, so that a pool does not end before its connections are released.
import type { FastifyBaseLogger, FastifyInstance } from 'fastify';
import { EventEmitter, once } from 'node:events';
import { cached } from '../core/cached';
import { propertyOf } from '../core/values';
import type { Registry } from '../registry';

/** How long the plugin waits for the application's code. The limit is needed because that code may never finish. */
export const GRACE_MS = 30_000;

/** The scopes of one server's requests that are not yet fully disposed. */
class OpenScopes {
  #count = 0;
  readonly #events = new EventEmitter();

  add(): void {
    this.#count++;
  }

  async dispose(scope: Registry, log: FastifyBaseLogger): Promise<void> {
    try {
      await scope.dispose();
    } catch (error) {
      log.error({ err: error }, 'Cannot dispose the scope of the request');
    }
    if (--this.#count === 0) this.#events.emit('settled');
  }

  async waitForAll(log: FastifyBaseLogger): Promise<void> {
    if (!this.#count) return;
    const timer = setTimeout(() => {
      log.warn(`Closing although the scopes of ${this.#count} requests are not disposed`);
      this.#events.emit('settled');
    }, GRACE_MS);
    await once(this.#events, 'settled');
    clearTimeout(timer);
  }
}

const byServer = new WeakMap<object, OpenScopes>();

export function openScopesOf({ server }: FastifyInstance): OpenScopes {
  return cached(byServer, server, () => new OpenScopes());
}

/** Makes the application wait for the open scopes after its server has closed, and before any `onClose` hook runs. */
export function waitForScopesOnClose(app: FastifyInstance): void {
  // The `onClose` hook that was added last runs first, so add this one as late as possible. `addHook` refuses a hook
  // once the application has started, but `onClose`, the method of Fastify's loader avvio that it calls, does not.
  app.addHook('preClose', (done) => {
    const onClose = propertyOf(app, 'onClose') as (hook: () => Promise<void>) => void;
    onClose.call(app, () => openScopesOf(app).waitForAll(app.log));
    done();
  });
}
