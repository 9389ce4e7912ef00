// Reads the headers of a request for a token, and lays the product over the raw headers.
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
  /** The names that the token reads and Node does not give, since Node's are in lower case. */
  readonly mixedCase: readonly string[];
  /** The entries that a product may have. */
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

  /** Found on the first request, when the registrations are complete. */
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
    // An absent entry may have no property, and a raw header of its name must not show through.
    const entryNames = this.#names.entries.map(({ name }) => name);
    override(request, [...entryNames, ...memberNames(product)], product);
  }

  keepRaw(request: FastifyRequest): void {
    const serviceNames = this.#names.entries.filter(({ isService }) => isService).map(({ name }) => name);
    override(request, serviceNames, undefined);
  }
}

/** Gives the headers of these names the values that `product` has. */
function override(request: FastifyRequest, names: readonly string[], product: unknown): void {
  // Fastify lays only the enumerable properties of this object over the raw headers, and a service is not enumerable.
  const headers: Record<string, unknown> = { ...request.headers };
  for (const name of names) {
    const member = propertyOf(product, name);
    const isMethod = typeof member === 'function' && !Object.hasOwn(product as object, name);
    // Fastify's types give the names in lower case.
    headers[name] = headers[name.toLowerCase()] = isMethod ? member.bind(product) : member;
  }
  request.headers = headers as FastifyRequest['headers'];
}

/** Returns the entries of the object that a token builds, or of all its variants. */
function entriesOf(token: Token, resolver: Resolver): Entry[] {
  const entries: Entry[] = [];
  const tokens = new Set([token]);
  // A Set's iterator also visits what is added on the way.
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
  // The last prototype of the chain is `Object.prototype`.
  while (isObject(prototype) && Object.getPrototypeOf(prototype)) {
    names.push(...Object.getOwnPropertyNames(prototype).filter((name) => name !== 'constructor'));
    prototype = Object.getPrototypeOf(prototype);
  }
  return names;
}
