// Connects the other files of this folder to Fastify's hooks.
import type { FastifyInstance, FastifyPluginCallback, FastifyRequest, RouteOptions } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import type { Token } from '../core/types';
import { propertyOf } from '../core/values';
import { Failure } from '../engine/outcome';
import type { Registry } from '../registry';
import { clientGoneError, errorFor, internalError } from './errors';
import { tracked } from './handler';
import { waitForScopesOnClose } from './open-scopes';
import { REGISTRY, registryIn, registryOf } from './options';
import { convertOnDemand } from './payloads';
import { partsHook } from './request-parts';
import { STATE, stateOf } from './request-state';
import { mayHaveResponseHooks, trackResponseHooks, trackRouteResponseHooks } from './response-hooks';
import { writeResponses } from './responses';
import { hasResponseTokens, isPrepared, withoutRequestTokens } from './route-schema';
import { refuseStrayTokens } from './stray-tokens';

/**
 * The Fastify plugin. Routes that are added after it can use tokens for `params`, `querystring`, `headers`, `body` and
 * each `response`. It also adds `request.scope` and `request.buildInput`. It uses the option `registry`, or the central
 * (default) registry if that option is not set.
 *
 * - A token inside a plain object, as in `{ id: Number }`, is refused. The result of `z.toJSONSchema` is a plain JSON
 *   Schema.
 * - A body with a token for each media type, `{ content: { [type]: { schema } } }`, answers 415 to any other type.
 * - The properties of a `headers` token replace the raw headers of their names, and the other headers stay readable.
 *   Names are case-insensitive. Services and write-only headers are not enumerable, so a log leaves them out.
 * - With `attachValidation`, an invalid part stays raw and the other parts are built. Invalid headers lose the names that
 *   the program supplies, such as those of services and computed values.
 * - A route's `schemaErrorFormatter` applies. The server's formatter does not, because Fastify does not expose it to
 *   plugins.
 * - A codec that the request's scope registers also encodes the response, unless the route gives a `responseSchemaFor`
 *   schema, which keeps to its own registry.
 */
export const fastifyRegistry: FastifyPluginCallback<{ readonly registry?: Registry | undefined }> =
  fastifyPlugin(
    (app: FastifyInstance, options: unknown, done: (error?: Error) => void) => {
      try {
        // If a parent Fastify instance has already registered this plugin, its hooks apply here too. Then only set the
        // registry, so that the hooks do not run twice.
        const inherited = app.hasDecorator(REGISTRY);
        app.decorate(REGISTRY, registryIn(options, 'Cannot register fastifyRegistry'));
        if (!inherited) install(app);
      } catch (error) {
        done(error as Error);
        return;
      }
      done();
    },
    { name: 'factory-registry', fastify: '5.x' },
  );

function install(app: FastifyInstance): void {
  app.decorateRequest(STATE, null);
  app.decorateRequest('scope', {
    getter() {
      return stateOf(this).scope;
    },
  });
  app.decorateRequest('buildInput', buildInput as FastifyRequest['buildInput']);
  app.addHook('onRoute', prepareRoute);
  const hasEarlierHooks = mayHaveResponseHooks(app);
  app.addHook('onRequest', (request, reply, done) => {
    const state = stateOf(request);
    state.attach(reply, hasEarlierHooks);
    const { routeOptions } = request;
    if (routeOptions.handlerTimeout) state.abortOnTimeout();
    convertOnDemand(reply, routeOptions.schema);
    done(missedRouteError(routeOptions));
  });
  app.addHook('onSend', (request, reply, _payload, done) => {
    stateOf(request).onSend(reply, hasEarlierHooks);
    done();
  });
  trackResponseHooks(app, hasEarlierHooks);
  waitForScopesOnClose(app);
}

function buildInput(this: FastifyRequest, token: Token, input: unknown): Promise<unknown> {
  const state = stateOf(this);
  return new Promise((resolve, reject) => {
    try {
      state.build(token, input, (outcome) => {
        if (outcome instanceof Failure) reject(errorFor(outcome, token, input, 'body', state.route));
        else resolve(outcome);
      });
    } catch (thrown) {
      reject(internalError(thrown));
    }
  });
}

function prepareRoute(this: FastifyInstance, route: RouteOptions): void {
  route.handler = tracked(route);
  // Later plugins may add hooks to the route.
  this.after(() => {
    trackRouteResponseHooks(route);
  });
  if (route.method !== 'GET' && route.method !== 'HEAD')
    addLastHook(this, route, 'preParsing', endIfBodyIsLost);

  const declared = route.schema;
  if (!declared) return;
  refuseStrayTokens(this, route, declared);
  const registry = registryOf(this);
  // A build may be async, and Fastify discards the value that an async validator returns. So remove the tokens from the
  // schema that Fastify validates, and build the body, query, params and headers in a hook instead.
  route.schema = withoutRequestTokens(declared);
  const buildParts = partsHook(declared, route, registry);
  if (buildParts) addLastHook(this, route, 'preValidation', buildParts);
  writeResponses(this, route, registry);
}

/**
 * Adds a hook that runs after the route's other hooks of the same name. Later plugins may append hooks to the route, so
 * `app.after` moves this hook to the end again.
 */
function addLastHook(
  app: FastifyInstance,
  route: RouteOptions,
  name: 'preParsing' | 'preValidation',
  hook: unknown,
): void {
  const putLast = (): void => {
    const others = [propertyOf(route, name) ?? []].flat().filter((other) => other !== hook);
    Reflect.set(route, name, [...others, hook]);
  };
  putLast();
  app.after(putLast);
}

/**
 * Fails the request if it should have a body, but the client has already disconnected. Otherwise Fastify would wait
 * forever for that body, and the request's scope would stay open.
 */
function endIfBodyIsLost(
  request: FastifyRequest,
  _reply: unknown,
  _payload: unknown,
  done: (error?: Error) => void,
): void {
  done(stateOf(request).aborted && request.headers['content-type'] ? clientGoneError() : undefined);
}

/** The route schemas that are known to have no response tokens, so that each is searched only once. */
const checkedSchemas = new WeakSet<object>();

/**
 * Returns an error if the route has response tokens, but was added before this plugin had loaded. The plugin has not
 * prepared such a route, so its responses would include properties that the tokens do not declare.
 */
function missedRouteError({ schema, method, url }: FastifyRequest['routeOptions']): Error | undefined {
  if (!schema || isPrepared(schema) || checkedSchemas.has(schema)) return undefined;
  if (!hasResponseTokens(schema)) {
    checkedSchemas.add(schema);
    return undefined;
  }
  return internalError(
    new Error(
      `The route ${String(method)} ${String(url)} has tokens, but was added before fastifyRegistry had loaded. ` +
        'Write `await app.register(fastifyRegistry)` before the route',
    ),
  );
}
