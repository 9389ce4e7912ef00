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
import type { Registry } from '../registry/registry';
import { fromText } from '../tokens/from-text';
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

interface Part {
  readonly name: PartName;
  /** Returns no token where a plain JSON Schema applies. */
  tokenFor(request: FastifyRequest): Token | undefined;
  read(request: FastifyRequest): unknown;
  write(request: FastifyRequest, product: unknown): void;
  /** Called in place of `write` if the input is refused, and the handler still runs. */
  keepRaw?(request: FastifyRequest): void;
}

type Done = (error?: Error) => void;

/** Returns the hook that builds the parts of a route's requests, if any part has a token. */
export function partsHook(
  schema: FastifySchema,
  route: RouteOptions,
  registry: Registry,
): preValidationHookHandler | undefined {
  const parts = PART_NAMES.flatMap((name): Part | [] => {
    const given = schemaOfPart(schema, name);
    if (!hasTokens(given)) return [];
    const action = `Cannot use the ${name} schema of ${String(route.method)} ${route.url}`;
    for (const token of schemasIn(given).filter(isMeantAsToken)) assertToken(token, action);
    if (name === 'body') return bodyPart(given);
    assertToken(given, action);
    return name === 'headers' ? new HeadersPart(given, registry) : textPart(name, given);
  });
  if (!parts.length) return undefined;

  /** Builds the parts one after another. It makes no promise, so a request with no async factory never waits. */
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
      // The handler will run, so the later parts are still built: a raw header must not pass for a service.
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

/** Replaces one part of the request with its product. `done` is never called from inside the build. */
function buildPart(part: Part, request: FastifyRequest, route: RouteOptions, done: Done): void {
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
        // Strict mode would take a handler that runs on the build's stack for one of its factories.
        if (isWaiting) void Promise.resolve().then(ended).catch(done);
      });
  } catch (thrown) {
    done(thrown instanceof errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE ? thrown : internalError(thrown));
    return;
  }
  isWaiting = true;
  ended?.();
}

function store(part: Part, request: FastifyRequest, product: unknown): Error | undefined {
  try {
    part.write(request, product);
    return undefined;
  } catch (thrown) {
    return internalError(thrown);
  }
}

function bodyPart(schema: unknown): Part {
  const byMediaType = schemasByMediaType(schema);
  return {
    name: 'body',
    tokenFor(request) {
      if (!byMediaType) return schema as Token;
      const mediaType = mediaTypeOf(request.headers['content-type']);
      const chosen = byMediaType.get(mediaType);
      // Fastify passes a body of any other type unchecked, but the handler expects a product.
      if (chosen === undefined) throw new errorCodes.FST_ERR_CTP_INVALID_MEDIA_TYPE(mediaType);
      return isMeantAsToken(chosen) ? chosen : undefined;
    },
    read: (request) => request.body,
    write(request, product) {
      request.body = product;
    },
  };
}

function textPart(name: 'params' | 'querystring', token: Token): Part {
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
