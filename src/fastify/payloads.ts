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

/** Calls `serialize` with the payload, which is converted if the route has a token for the status and media type. */
type Convert = (
  reply: FastifyReply,
  payload: unknown,
  status: unknown,
  contentType: unknown,
  serialize: (data: unknown) => unknown,
) => unknown;

const converters = new WeakMap<FastifySchema, Convert>();

export function convertPayloads(route: RouteOptions, schema: FastifySchema, registry: Registry): void {
  const tokensByStatus = new Map(
    responsesOf(schema).map(([status, response]) => {
      const schemas = [...(schemasByMediaType(response) ?? [['*/*', response] as const])];
      return [
        status.toLowerCase(),
        new Map(schemas.map(([type, each]) => [type, isMeantAsToken(each) && each])),
      ];
    }),
  );

  const convert: Convert = (reply, payload, status, contentType, serialize) => {
    // Choose as Fastify does: by exact status, then by a range such as `2xx`, then `default`, and then by media type.
    const code = String(status);
    const tokens =
      tokensByStatus.get(code) ?? tokensByStatus.get(`${code.charAt(0)}xx`) ?? tokensByStatus.get('default');
    // Most responses have one token for all media types, and so need not parse the header.
    const token =
      (tokens?.size === 1 ? tokens.get('*/*') : undefined) ??
      tokens?.get(mediaTypeOf(contentType)) ??
      tokens?.get('*/*');
    if (!token) return serialize(payload);
    // Fastify serializes the payload of a 204, but does not send it. So that payload need not match the token.
    const data =
      status === 204 ? null : write(token, payload, stateOf(reply.request).scopeWithFactories ?? registry);
    const outer = converted;
    converted = { token, data };
    try {
      return serialize(data);
    } finally {
      converted = outer;
    }
  };
  converters.set(schema, convert);

  const writeResponse: preSerializationHookHandler = (_request, reply, payload, done) => {
    convert(reply, payload, reply.statusCode, reply.getHeader('content-type'), (data) => {
      done(null, data);
    });
  };
  route.preSerialization = [route.preSerialization ?? [], writeResponse].flat();
}

/** Makes the reply's methods that serialize on demand convert their payload, because they run no hook. */
export function convertOnDemand(reply: FastifyReply, schema: FastifySchema | undefined): void {
  if (!schema || !converters.has(schema)) return;
  const methods: Record<keyof typeof ON_DEMAND, unknown> = reply;
  methods.serialize = ON_DEMAND.serialize;
  methods.serializeInput = ON_DEMAND.serializeInput;
  methods.getSerializationFunction = ON_DEMAND.getSerializationFunction;
}

/** All replies share these methods, because closures for each reply slow down every request. */
const ON_DEMAND = {
  serialize(this: FastifyReply, payload: unknown): unknown {
    return convertFor(this, payload, this.statusCode, this.getHeader('content-type'), (data) =>
      callOriginal(this, 'serialize', data),
    );
  },
  // The arguments after the payload are a status and a media type, which may follow a schema.
  serializeInput(this: FastifyReply, payload: unknown, ...args: unknown[]): unknown {
    const [status, contentType] = typeof args[0] === 'object' ? args.slice(1) : args;
    return convertFor(this, payload, status, contentType, (data) =>
      callOriginal(this, 'serializeInput', data, ...args),
    );
  },
  getSerializationFunction(this: FastifyReply, status: unknown, contentType: unknown): unknown {
    const serialize = callOriginal(this, 'getSerializationFunction', status, contentType);
    if (typeof serialize !== 'function') return serialize;
    return (payload: unknown) =>
      convertFor(this, payload, status, contentType, serialize as (data: unknown) => unknown);
  },
};

const convertFor: Convert = (reply, payload, status, contentType, serialize) => {
  const { schema } = reply.request.routeOptions;
  const convert = schema && converters.get(schema);
  // In place of a status, the reply's methods may be given a schema, which is not one of the route's responses.
  const isStatus = typeof status === 'number' || typeof status === 'string';
  return convert && isStatus ? convert(reply, payload, status, contentType, serialize) : serialize(payload);
};

function callOriginal(reply: FastifyReply, method: keyof FastifyReply, ...args: unknown[]): unknown {
  return Reflect.apply(
    Reflect.get(Object.getPrototypeOf(reply) as object, method) as () => unknown,
    reply,
    args,
  );
}
