// Converts a payload to JSON data before Fastify's serializer gets it. A serializer is given only the value, so it knows
// neither the status nor the request's scope. And Fastify's default serializer knows no tokens at all.
import type { FastifyReply, FastifySchema, preSerializationHookHandler, RouteOptions } from 'fastify';
import type { Token } from '../core/types';
import type { Registry } from '../registry';
import { toResponse } from '../json/to-plain';
import { internalError } from './errors';
import { stateOf } from './request-state';
import { isMeantAsToken, mediaTypeOf, responsesOf, schemasByMediaType } from './route-schema';

/**
 * The converted payload that is on its way to a serializer. It is set only during a synchronous call. The data itself
 * carries no mark, because the serializer may be the application's own.
 */
let converted: { readonly token: Token; readonly data: unknown } | undefined;

/** Converts a value to JSON data unless it is already converted. Throws an error of status 500 if that fails. */
export function write(token: Token, value: unknown, registry: Registry): unknown {
  if (converted?.token === token && converted.data === value) return value;
  try {
    return toResponse(token, value, registry);
  } catch (thrown) {
    throw internalError(thrown);
  }
}

type Next = (data: unknown) => unknown;

/** Calls `next` with the payload, which is converted if the route has a token for the status and the media type. */
type Convert = (reply: FastifyReply, value: unknown, status: unknown, type: unknown, next: Next) => unknown;

/** The replies of a route share their methods, because closures for each reply slow down every request. */
const methodsBySchema = new WeakMap<FastifySchema, object>();

export function convertPayloads(route: RouteOptions, schema: FastifySchema, registry: Registry): void {
  const schemasByStatus = new Map(
    responsesOf(schema).map(([status, response]) => [
      status.toLowerCase(),
      schemasByMediaType(response) ?? new Map([['*/*', response]]),
    ]),
  );

  const convert: Convert = (reply, payload, status, contentType, next) => {
    // In place of a status, a reply's methods may be given a schema, which is not one of the route's responses.
    if (typeof status !== 'number' && typeof status !== 'string') return next(payload);
    // Choose as Fastify does: by exact status, then by a range such as `2xx`, then `default`, and then by media type.
    const code = String(status);
    const schemas =
      schemasByStatus.get(code) ??
      schemasByStatus.get(`${code.charAt(0)}xx`) ??
      schemasByStatus.get('default');
    const token = schemas?.get(mediaTypeOf(contentType)) ?? schemas?.get('*/*');
    if (!isMeantAsToken(token)) return next(payload);
    const scope = stateOf(reply.request).scopeWithFactories ?? registry;
    const outer = converted;
    // Fastify serializes the payload of a 204, but does not send it. So that payload need not match the token.
    converted = { token, data: status === 204 ? null : write(token, payload, scope) };
    try {
      return next(converted.data);
    } finally {
      converted = outer;
    }
  };
  methodsBySchema.set(schema, onDemandMethods(convert));

  // Most routes declare no media type, and so need not read and parse the header.
  const hasMediaTypes = responsesOf(schema).some(([, response]) => schemasByMediaType(response));
  const writeResponse: preSerializationHookHandler = (_request, reply, payload, done) => {
    const contentType = hasMediaTypes && reply.getHeader('content-type');
    convert(reply, payload, reply.statusCode, contentType, done.bind(undefined, null));
  };
  route.preSerialization = [route.preSerialization ?? [], writeResponse].flat();
}

/** Makes the reply's methods that serialize on demand convert their payload, because they run no hook. */
export function convertOnDemand(reply: FastifyReply, schema: FastifySchema | undefined): void {
  Object.assign(reply, schema && methodsBySchema.get(schema));
}

function onDemandMethods(convert: Convert): object {
  const call = (reply: FastifyReply, method: keyof FastifyReply, ...args: unknown[]): unknown =>
    Reflect.apply(Reflect.get(Object.getPrototypeOf(reply) as object, method) as () => unknown, reply, args);
  return {
    serialize(this: FastifyReply, payload: unknown) {
      const contentType = this.getHeader('content-type');
      return convert(this, payload, this.statusCode, contentType, (data) => call(this, 'serialize', data));
    },
    // The arguments after the payload are a status and a media type, which may follow a schema.
    serializeInput(this: FastifyReply, payload: unknown, ...args: unknown[]) {
      const [status, type] = typeof args[0] === 'object' ? args.slice(1) : args;
      return convert(this, payload, status, type, (data) => call(this, 'serializeInput', data, ...args));
    },
    getSerializationFunction(this: FastifyReply, status: unknown, contentType: unknown) {
      const serialize = call(this, 'getSerializationFunction', status, contentType);
      if (typeof serialize !== 'function') return serialize;
      return (payload: unknown) => convert(this, payload, status, contentType, serialize as Next);
    },
  };
}
