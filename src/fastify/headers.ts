// Supports a token as a route's `headers` schema. The token is built from the raw headers. The properties of its
// product (the built value) are then merged into `request.headers`, so the other headers stay available.
import type { FastifyRequest } from 'fastify';
import { variantsOf, type Entry, type Resolver } from '../core/definition';
import type { Token } from '../core/types';
import { isObject, propertyOf } from '../core/values';
import { knownKeys } from '../readers/known-keys';
import { receiversOf } from '../readers/receivers';
import { BaseRegistry } from '../registry/base-registry';
import type { Registry } from '../registry/registry';
import { fromText } from '../tokens/from-text';

interface Names {
  /**
   * The header names that the token reads with upper-case letters, such as `X-Api-Key`. Node gives every name in lower
   * case, so `read` copies these headers to the token's spelling.
   */
  readonly mixedCase: readonly string[];
  /** The declared properties of the object that the token builds, including those of all its variants. */
  readonly entries: readonly Entry[];
}

export class HeadersPart {
  readonly name = 'headers';
  readonly #token: Token;
  readonly #registry: Registry;
  #knownNames: Names | undefined;

  constructor(token: Token, registry: Registry) {
    this.#token = fromText(token);
    this.#registry = registry;
  }

  /** Computed on the first request, because tokens may still be registered after the route is added. */
  get #names(): Names {
    if (this.#knownNames) return this.#knownNames;
    const { planner } = BaseRegistry.scopeOf(this.#registry);
    const { keys } = knownKeys({ kind: 'alias', token: this.#token }, planner);
    return (this.#knownNames = {
      mixedCase: [...keys].filter((name) => name !== name.toLowerCase()),
      entries: entriesOf(this.#token, planner),
    });
  }

  tokenFor(): Token {
    return this.#token;
  }

  read({ headers }: FastifyRequest): unknown {
    const { mixedCase } = this.#names;
    if (!mixedCase.length) return headers;
    const renamed = { ...headers };
    for (const name of mixedCase) {
      if (Object.hasOwn(headers, name.toLowerCase())) renamed[name] = headers[name.toLowerCase()];
    }
    return renamed;
  }

  write(request: FastifyRequest, product: unknown): void {
    // Override every declared name, even if the product has no such property, as for an absent optional entry.
    // Otherwise the handler would see the client's unvalidated header under that name.
    const entryNames = this.#names.entries.map(({ name }) => name);
    override(request, [...entryNames, ...memberNames(product)], product);
  }

  /**
   * Leaves the raw headers in place after a failed validation, but clears those that have the name of a service entry.
   * Otherwise a client's header could appear where the handler expects an injected service.
   */
  keepRaw(request: FastifyRequest): void {
    const serviceNames = this.#names.entries.filter(({ isService }) => isService).map(({ name }) => name);
    override(request, serviceNames, undefined);
  }
}

/** Sets each of the `names` in `request.headers` to the product's property of that name, or to `undefined`. */
function override(request: FastifyRequest, names: readonly string[], product: unknown): void {
  // The setter of `request.headers` merges only enumerable properties into the raw headers. A product's services and
  // methods are not enumerable, so copy the product's members to a plain object instead of assigning the product.
  const headers: Record<string, unknown> = { ...request.headers };
  for (const name of names) {
    const member = propertyOf(product, name);
    const isMethod = typeof member === 'function' && !Object.hasOwn(product as object, name);
    // Set the lower-case name too, because Fastify's types convert the keys of `request.headers` to lower case.
    headers[name] = headers[name.toLowerCase()] = isMethod ? member.bind(product) : member;
  }
  request.headers = headers as FastifyRequest['headers'];
}

/** Returns the entries of the object that a token builds, or of all its variants. */
function entriesOf(token: Token, resolver: Resolver): Entry[] {
  const entries: Entry[] = [];
  const tokens = new Set([token]);
  // A Set's iterator also visits the items that the loop adds.
  for (const each of tokens) {
    for (const { definition } of receiversOf(each, resolver)) {
      if (definition.kind === 'object') entries.push(...definition.entries);
      if (definition.kind !== 'choice') continue;
      for (const [, variant] of variantsOf(definition, resolver)) tokens.add(variant);
      if (definition.fallback) tokens.add(definition.fallback);
    }
  }
  return entries;
}

/** Returns the names of an object's own properties, and of the getters and methods of its classes. */
function memberNames(product: unknown): string[] {
  if (!isObject(product)) return [];
  const names = Object.getOwnPropertyNames(product);
  let prototype: unknown = Object.getPrototypeOf(product);
  // Stop before the last prototype of the chain, which is `Object.prototype`.
  while (isObject(prototype) && Object.getPrototypeOf(prototype)) {
    names.push(...Object.getOwnPropertyNames(prototype).filter((name) => name !== 'constructor'));
    prototype = Object.getPrototypeOf(prototype);
  }
  return names;
}
