// Detects when a request's `onResponse` hooks are running, so that its scope stays open for them. A last hook of the
// plugin's own could not tell that: Fastify skips the remaining hooks after an error, and a 404 has no route to add a
// hook to. So each hook is wrapped.
import type { FastifyInstance, onResponseHookHandler, RouteOptions } from 'fastify';
import { isThenable, propertyOf } from '../core/values';
import { stateOf } from './request-state';

/** Returns whether `app` may have an `onResponse` hook. Fastify's list is private, so a missing list counts as yes. */
export function mayHaveResponseHooks(app: FastifyInstance): boolean {
  const key = Object.getOwnPropertySymbols(app).find(({ description }) => description === 'fastify.hooks');
  return propertyOf(propertyOf(key && propertyOf(app, key), 'onResponse'), 'length') !== 0;
}

/** Tracks the `onResponse` hooks that are added to `app` and its children from now on. */
export function trackResponseHooks(app: FastifyInstance, hasEarlierHooks: boolean): void {
  // This hook runs after those that were added before the plugin, and so reports their end. It is added only if it is
  // needed, because a route's first `onResponse` hook slows down each of its requests.
  if (hasEarlierHooks)
    app.addHook('onResponse', (request, _reply, done) => {
      stateOf(request).setInResponseHook(false);
      done();
    });
  app.addHook = new Proxy(Reflect.get(app, 'addHook'), {
    apply: (addHook, instance, [name, hook]: unknown[]): unknown =>
      Reflect.apply(addHook, instance, [name, name === 'onResponse' ? tracked(hook) : hook]),
  });
}

export function trackRouteResponseHooks(route: RouteOptions): void {
  if (route.onResponse) route.onResponse = [route.onResponse].flat().map(tracked);
}

function tracked<Hook>(hook: Hook): Hook {
  if (typeof hook !== 'function') return hook;
  // A proxy keeps the hook's name and number of parameters, which Fastify checks.
  return new Proxy(hook, {
    apply(target, instance, [request, reply, done]: Parameters<onResponseHookHandler>): unknown {
      const state = stateOf(request);
      const end = (): void => {
        state.setInResponseHook(false);
      };
      const endAndContinue = (error?: Error): void => {
        end();
        done(error);
      };
      state.setInResponseHook(true);
      try {
        const result: unknown = Reflect.apply(target, instance, [request, reply, endAndContinue]);
        return isThenable(result) ? Promise.resolve(result).finally(end) : result;
      } catch (thrown) {
        end();
        throw thrown;
      }
    },
  });
}
