// Connects the other files of this folder to Fastify's hooks.
import type { FastifyInstance, FastifyPluginCallback, FastifyRequest, RouteOptions } from 'fastify';
import fastifyPlugin from 'fastify-plugin';
import type { Token } from '../core/types';
import { propertyOf } from '../core/values';
import { Failure } from '../engine/outcome';
import type { Registry } from '../registry/registry';
import { clientGoneError, errorFor, internalError } from './errors';
import { tracked } from './handler';
import { REGISTRY, registryIn, registryOf } from './options';
import { partsHook } from './request-parts';
import { STATE, stateOf } from './request-state';
import { writeResponses } from './responses';
import { hasResponseTokens, isPrepared, withoutRequestTokens } from './route-schema';
import { refuseStrayTokens } from './stray-tokens';

/**
 * Lets the routes that are added after it take tokens for `params`, `querystring`, `headers`, `body` and each
 * `response`, and adds `request.scope` and `request.buildInput`. It uses the central registry unless it is given one.
 */
export const fastifyRegistry: FastifyPluginCallback<{ readonly registry?: Registry | undefined }> =
  fastifyPlugin(
    (app: FastifyInstance, options: unknown, done: (error?: Error) => void) => {
      try {
        // Below another registration the hooks are inherited, and only the registry changes.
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
  app.addHook('onRequest', (request, reply, done) => {
    stateOf(request).attach(reply);
    done(missedRouteError(request));
  });
  app.addHook('onSend', (request, reply, _payload, done) => {
    stateOf(request).onSend(reply);
    done();
  });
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
  if (route.method !== 'GET' && route.method !== 'HEAD')
    addLastHook(this, route, 'preParsing', endIfBodyIsLost);

  const declared = route.schema;
  if (!declared) return;
  refuseStrayTokens(this, route, declared);
  const registry = registryOf(this);
  // Fastify drops the value of an async validator, so a hook builds the parts and Fastify does not see their tokens.
  route.schema = withoutRequestTokens(declared);
  const buildParts = partsHook(declared, route, registry);
  if (buildParts) addLastHook(this, route, 'preValidation', buildParts);
  writeResponses(this, route, registry);
}

/** Adds a hook that runs after the route's others of its kind, including those that later plugins add. */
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

/** Fastify would wait for ever for the body of a client that has gone, and the scope would stay open. */
function endIfBodyIsLost(
  request: FastifyRequest,
  _reply: unknown,
  _payload: unknown,
  done: (error?: Error) => void,
): void {
  done(stateOf(request).clientGone && request.headers['content-type'] ? clientGoneError() : undefined);
}

const checkedSchemas = new WeakSet<object>();

/** Returns an error if the route was added before the plugin had loaded, so that its responses would go unfiltered. */
function missedRouteError(request: FastifyRequest): Error | undefined {
  const { schema, method, url } = request.routeOptions;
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
