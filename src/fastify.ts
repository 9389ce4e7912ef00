/**
 * A Fastify plugin with which routes take tokens as their schemas, and each request has a scope.
 *
 * @packageDocumentation
 */
import type { FastifyTypeProvider } from 'fastify';
import type { InputOf, OutputOf, Token, UnknownIfChecked } from './core/types';
import type { Registry } from './registry/registry';

export { fastifyRegistry } from './fastify/plugin';
export { swaggerOptions } from './fastify/swagger';

/** For `withTypeProvider`: gives the parts of a request, and the reply, the types that their tokens build. */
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
     * The scope of this request, which is made on first use. It is disposed when the handler has finished, and the
     * response has ended or the client has gone.
     */
    readonly scope: Registry;

    /**
     * Builds input that came from the client, in the request's scope. Bad input rejects with a validation error of
     * status 400, and any other failure with an error of status 500.
     */
    buildInput<K extends Token, I = never>(
      token: K,
      input: InputOf<K> | UnknownIfChecked<K, I>,
    ): Promise<OutputOf<K>>;
  }
}
