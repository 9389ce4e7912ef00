/**
 * A Fastify plugin that lets routes use tokens as their schemas, and gives each request its own registry scope.
 *
 * @packageDocumentation
 */
import type { FastifyTypeProvider } from 'fastify';
import type { InputOf, OutputOf, Token, UnknownIfChecked } from './core/types';
import type { Registry } from './registry';

export { fastifyRegistry } from './fastify/plugin';
export { swaggerOptions } from './fastify/swagger';

/**
 * Pass this to `app.withTypeProvider`, so that `request.body`, `request.query` and so on, and the argument of
 * `reply.send`, have the types that the route's tokens build.
 */
export interface TokenTypeProvider extends FastifyTypeProvider {
  /** The type of a part of the request. */
  readonly validator: ProductOfPart<this['schema']>;
  /** The type of a response. */
  readonly serializer: ProductOfToken<this['schema']>;
}

type ProductOfToken<Schema> = Schema extends Token ? OutputOf<Schema> : unknown;

type ProductOfPart<Schema> = Schema extends Token
  ? OutputOf<Schema>
  : Schema extends { readonly content: Readonly<Record<string, { readonly schema: infer ByMediaType }>> }
    ? ProductOfToken<ByMediaType>
    : unknown;

declare module 'fastify' {
  interface FastifyRequest {
    /**
     * The child registry of this request, which is created on first use. It is disposed once the handler and the
     * `onResponse` hooks have finished, and the response has ended or the client has disconnected.
     */
    readonly scope: Registry;

    /**
     * Builds `token` in the request's scope, from input that came from the client. If the input is bad, the promise
     * rejects with a validation error of status 400. Any other failure rejects with an error of status 500.
     */
    buildInput<K extends Token, I = never>(
      token: K,
      input: InputOf<K> | UnknownIfChecked<K, I>,
    ): Promise<OutputOf<K>>;
  }
}
