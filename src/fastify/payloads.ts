// Converts a payload to JSON data before Fastify's serializer gets it. A serializer is given only the value, so it knows
// neither the status nor the request's scope. And Fastify's default serializer knows no tokens at all.
import type { FastifyReply, FastifySchema, preSerializationHookHandler, RouteOptions } from 'fastify';
import type { Token } from '../core/types';
import type { Registry } from '../registry';
import { toResponse } from '../json/to-plain';
import { internalError } from './errors';
import { stateOf } from './request-state';
import { isMeantAsToken, mediaTypeOf, responsesOf, schemasByMediaType } from './route-schema';

/** Converts a value to JSON data, and throws an error of status 500 if that fails. */
export function write(token: Token, value: unknown, registry: Registry): unknown {
  try {
    return toResponse(token, value, registry);
  } catch (thrown) {
    throw internalError(thrown);
  }
}

/** Marks data that is already converted, so that the serializer of a token does not convert it again. */
export class Converted {
  constructor(private readonly data: unknown) {}

  toJSON(): unknown {
    return this.data;
  }
}

/** Converts a payload if the route declares a token for the status and the media type. */
type Convert = (reply: FastifyReply, payload: unknown, status: unknown, contentType: unknown) => unknown;

const converters = new WeakMap<FastifySchema, Convert>();

/** @param compilesTokens Whether the route's serializers can write tokens themselves, with the plugin's registry. */
export function convertPayloads(
  route: RouteOptions,
  schema: FastifySchema,
  registry: Registry,
  compilesTokens: boolean,
): void {
  const schemasByStatus = new Map(
    responsesOf(schema).map(([status, response]) => [
      status.toLowerCase(),
      schemasByMediaType(response) ?? new Map([['*/*', response]]),
    ]),
  );

  const convert: Convert = (reply, payload, status, contentType) => {
    const scope = stateOf(reply.request).scopeWithFactories;
    // Fastify serializes the payload of a 204, but does not send it. So that payload need not match the token.
    const hasBody = status !== 204;
    if (compilesTokens && hasBody && !scope) return payload;
    // Choose as Fastify does: by exact status, then by a range such as `2xx`, then `default`, and then by media type.
    const code = String(status);
    const schemas =
      schemasByStatus.get(code) ??
      schemasByStatus.get(`${code.charAt(0)}xx`) ??
      schemasByStatus.get('default');
    const token = schemas?.get(mediaTypeOf(contentType)) ?? schemas?.get('*/*');
    if (!isMeantAsToken(token)) return payload;
    const data = hasBody ? write(token, payload, scope ?? registry) : null;
    return compilesTokens ? new Converted(data) : data;
  };
  converters.set(schema, convert);

  const writeResponse: preSerializationHookHandler = (_request, reply, payload, done) => {
    done(null, convert(reply, payload, reply.statusCode, reply.getHeader('content-type')));
  };
  route.preSerialization = [route.preSerialization ?? [], writeResponse].flat();
}

/** Makes the reply's methods that serialize on demand convert their payload, because they run no hook. */
export function convertOnDemand(reply: FastifyReply, schema: FastifySchema | undefined): void {
  const convert = schema && converters.get(schema);
  if (!convert) return;
  const call = (method: keyof FastifyReply, ...args: unknown[]): unknown =>
    Reflect.apply(Reflect.get(Object.getPrototypeOf(reply) as object, method) as () => unknown, reply, args);
  // In place of a status, these methods may be given a schema, which is not one of the route's responses.
  const convertFor = (payload: unknown, status: unknown, contentType: unknown): unknown =>
    typeof status === 'number' || typeof status === 'string'
      ? convert(reply, payload, status, contentType)
      : payload;

  Object.assign(reply, {
    serialize: (payload: unknown) =>
      call('serialize', convertFor(payload, reply.statusCode, reply.getHeader('content-type'))),
    // The arguments after the payload are a status and a media type, which may follow a schema.
    serializeInput(payload: unknown, ...args: unknown[]) {
      const [status, contentType] = typeof args[0] === 'object' ? args.slice(1) : args;
      return call('serializeInput', convertFor(payload, status, contentType), ...args);
    },
    getSerializationFunction(status: unknown, contentType: unknown) {
      const serialize = call('getSerializationFunction', status, contentType);
      if (typeof serialize !== 'function') return serialize;
      return (payload: unknown): unknown =>
        Reflect.apply(serialize, undefined, [convertFor(payload, status, contentType)]);
    },
  });
}
