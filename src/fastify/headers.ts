// Supports a token as a route's `headers` schema. The token is built from the raw headers. The properties of its
// product (the built value) are then merged into `request.headers`, so the other headers stay available.
import type { FastifyRequest } from 'fastify';
import { createLazyResolver, type ObjectDefinition, type Resolver } from '../core/definition';
import type { Token } from '../core/types';
import { isObject, propertyOf } from '../core/values';
import { isInjected } from '../queries/hidden';
import { keysReadBy } from '../queries/known-keys';
import { receiversOf } from '../queries/receivers';
import { usesOf } from '../queries/uses';
import { BaseRegistry } from '../registry/base-registry';
import type { Registry } from '../registry';
import { fromText } from '../forms/from-text';

interface Names {
  /**
   * The header names that the token reads with upper-case letters, such as `X-Api-Key`. Node gives every name in lower
   * case, so `read` copies these headers to the token's spelling.
   */
  readonly mixedCase: readonly string[];
  /** The properties of the object that the token builds, including those of all its variants. */
  readonly declared: readonly string[];
  /** The declared properties whose value is not the header of that name: services, computed values, getters and so on. */
  readonly supplied: readonly string[];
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
    const { keys } = keysReadBy(this.#token, planner);
    const objects = objectsOf(this.#token, planner);
    const entries = objects.flatMap((object) => object.entries);
    const supplied = [
      ...entries
        .filter(({ name, given }) => isInjected(given, planner) || !keys.has(name))
        .map(({ name }) => name),
      ...objects.flatMap(({ computed }) => computed.map(({ name }) => name)),
      ...objects.flatMap(({ type }) => memberNames(type?.prototype)),
    ];
    return (this.#knownNames = {
      mixedCase: [...keys].filter((name) => name !== name.toLowerCase()),
      declared: [...entries.map(({ name }) => name), ...supplied],
      supplied,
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
    override(request, [...this.#names.declared, ...memberNames(product)], product);
  }

  /**
   * Leaves the raw headers in place after a failed validation, but clears those under a name that the program supplies.
   * Otherwise a client's header could appear where the handler expects an injected service or a computed value.
   */
  keepRaw(request: FastifyRequest): void {
    override(request, this.#names.supplied, undefined);
  }
}

/** Sets each of the `names` in `request.headers` to the product's property of that name, or to `undefined`. */
function override(request: FastifyRequest, names: readonly string[], product: unknown): void {
  // The setter of `request.headers` merges only enumerable properties into the raw headers. A product's services and
  // methods are not enumerable, so copy the product's members to a plain object instead of assigning the product.
  const headers: Record<string, unknown> = { ...request.headers };
  const hidden: PropertyDescriptorMap = {};
  for (const name of names) {
    const member = propertyOf(product, name);
    const isMethod = typeof member === 'function' && !Object.hasOwn(product as object, name);
    const value: unknown = isMethod ? member.bind(product) : member;
    const isHidden =
      isObject(product) && Object.getOwnPropertyDescriptor(product, name)?.enumerable === false;
    // Set the lower-case name too, because Fastify's types convert the keys of `request.headers` to lower case.
    for (const spelling of [name, name.toLowerCase()]) {
      headers[spelling] = isHidden ? undefined : value;
      if (isHidden) hidden[spelling] = { value, enumerable: false };
    }
  }
  request.headers = headers as FastifyRequest['headers'];
  if (Object.keys(hidden).length) addHiddenHeaders(request, hidden);
}

/** Fastify's getter of `request.headers` returns a new copy each time, so add the hidden properties to each copy. */
function addHiddenHeaders(request: FastifyRequest, hidden: PropertyDescriptorMap): void {
  const prototype = Object.getPrototypeOf(request) as FastifyRequest;
  Object.defineProperty(request, 'headers', {
    configurable: true,
    get: () => Object.defineProperties(Reflect.get(prototype, 'headers', request), hidden),
    set: (headers) => Reflect.set(prototype, 'headers', headers, request),
  });
}

/** Returns the definition of the object that a token builds, or of all its variants. */
function objectsOf(token: Token, resolver: Resolver): ObjectDefinition[] {
  const objects: ObjectDefinition[] = [];
  const tokens = new Set([token]);
  // A Set's iterator also visits the items that the loop adds.
  for (const each of tokens) {
    for (const { definition } of receiversOf(each, resolver)) {
      if (definition.kind === 'object') objects.push(definition);
      if (definition.kind === 'pipe' || definition.kind === 'choice')
        for (const use of usesOf(definition, resolver, createLazyResolver())) tokens.add(use.token);
    }
  }
  return objects;
}

/** Returns the names of an object's own properties, and of the getters and methods of its classes. */
function memberNames(product: unknown): string[] {
  const names: string[] = [];
  let each = product;
  // Stop before `Object.prototype`, which has no prototype. A product may have none either.
  while (isObject(each) && (each === product || Object.getPrototypeOf(each))) {
    names.push(...Object.getOwnPropertyNames(each).filter((name) => name !== 'constructor'));
    each = Object.getPrototypeOf(each);
  }
  return names;
}
