// Builds the params, body, query and headers of a request from the route's tokens.
import {
  errorCodes,
  type FastifyRequest,
  type FastifySchema,
  type preValidationHookHandler,
  type RouteOptions,
} from 'fastify';
import type { Token } from '../core/types';
import { Failure } from '../engine/outcome';
import { assertToken } from '../errors/registration-error';
import type { Registry } from '../registry';
import { fromText } from '../forms/from-text';
import { errorFor, internalError } from './errors';
import { HeadersPart } from './headers';
import { stateOf } from './request-state';
import {
  hasTokens,
  isMeantAsToken,
  mediaTypeOf,
  PART_NAMES,
  schemaOfPart,
  schemasByMediaType,
  schemasIn,
  type PartName,
} from './route-schema';

/** One part of a request that a route can validate: the params, the body, the query or the headers. */
interface RequestPart {
  readonly name: PartName;
  /** Returns the token for this request, or `undefined` if the body's media type has a plain JSON Schema instead. */
  tokenFor(request: FastifyRequest): Token | undefined;
  read(request: FastifyRequest): unknown;
  write(request: FastifyRequest, product: unknown): void;
  /** Called instead of `write` if the input is invalid, but the handler still runs because of `attachValidation`. */
  keepRaw?(request: FastifyRequest): void;
}

type Done = (error?: Error) => void;

/** Returns a hook that builds each part of a request from its token, or `undefined` if no part has a token. */
export function partsHook(
  schema: FastifySchema,
  route: RouteOptions,
  registry: Registry,
): preValidationHookHandler | undefined {
  const parts = PART_NAMES.flatMap((name): RequestPart | [] => {
    const given = schemaOfPart(schema, name);
    if (!hasTokens(given)) return [];
    const action = `Cannot use the ${name} schema of ${String(route.method)} ${route.url}`;
    for (const token of schemasIn(given).filter(isMeantAsToken)) assertToken(token, action);
    if (name === 'body') return bodyPart(given);
    assertToken(given, action);
    return name === 'headers' ? new HeadersPart(given, registry) : textPart(name, given);
  });
  if (!parts.length) return undefined;

  /**
   * Builds the parts from `index` on, one after another. It uses callbacks instead of promises, so that the hook
   * finishes synchronously unless a factory is async.
   */
  function buildFrom(index: number, request: FastifyRequest, done: Done): void {
    const part = parts[index];
    if (!part) {
      done();
      return;
    }
    buildPart(part, request, route, (error) => {
      if (error && !(route.attachValidation && 'validation' in error)) {
        done(error);
        return;
      }
      // With `attachValidation` the handler runs even after a validation error, so go on to build the remaining parts.
      // If the headers were left unbuilt, a client's header could appear where the handler expects an injected service.
      if (error) {
        request.validationError ??= error as NonNullable<FastifyRequest['validationError']>;
        part.keepRaw?.(request);
      }
      buildFrom(index + 1, request, done);
    });
  }

  return function buildRequestParts(request, _reply, done) {
    buildFrom(0, request, done);
  };
}

/**
 * Builds one part of the request, such as the body, and replaces the raw value with the result. `done` may run the
 * route's handler, so it is called only after the build's own functions have returned.
 */
function buildPart(part: RequestPart, request: FastifyRequest, route: RouteOptions, done: Done): void {
  let ended: (() => void) | undefined;
  let isWaiting = false;
  try {
    const token = part.tokenFor(request);
    const input = token && part.read(request);
    if (!token) ended = done;
    else
      stateOf(request).build(token, input, (outcome) => {
        ended = () => {
          done(
            outcome instanceof Failure
              ? errorFor(outcome, token, input, part.name, route)
              : store(part, request, outcome),
          );
        };
        // The build ended asynchronously, and is still on the call stack. Continue in a microtask. Otherwise the
        // route's handler could run on that stack, and strict mode would mistake the handler for one of the build's
        // factories.
        if (isWaiting) void Promise.resolve().then(ended).catch(done);
      });
  } catch (thrown) {
    done(thrown instanceof errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE ? thrown : internalError(thrown));
    return;
  }
  isWaiting = true;
  ended?.();
}

function store(part: RequestPart, request: FastifyRequest, product: unknown): Error | undefined {
  try {
    part.write(request, product);
    return undefined;
  } catch (thrown) {
    return internalError(thrown);
  }
}

function bodyPart(schema: unknown): RequestPart {
  const byMediaType = schemasByMediaType(schema);
  return {
    name: 'body',
    tokenFor(request) {
      if (!byMediaType) return schema as Token;
      const mediaType = mediaTypeOf(request.headers['content-type']);
      const chosen = byMediaType.get(mediaType);
      // The route declares no schema for this media type. Fastify would pass such a body on unvalidated, but the
      // handler expects a built value, so refuse the request.
      if (chosen === undefined) throw new errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE(mediaType);
      return isMeantAsToken(chosen) ? chosen : undefined;
    },
    read: (request) => request.body,
    write(request, product) {
      request.body = product;
    },
  };
}

function textPart(name: 'params' | 'querystring', token: Token): RequestPart {
  const textToken = fromText(token);
  const property = name === 'params' ? name : 'query';
  return {
    name,
    tokenFor: () => textToken,
    read: (request) => request[property],
    write(request, product) {
      request[property] = product;
    },
  };
}
