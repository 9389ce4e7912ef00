import { cached } from '../core/cached';
import type { Factory } from '../core/factory';
import type { Class, Token } from '../core/types';
import type { InjectList } from './options';
import type { Table } from './table';

interface CachedFactory {
  readonly instance: Factory<unknown>;
  /** The tokens that the instance has built. */
  readonly tokens: Token[];
}

/** The instances of factory classes that one scope has created. */
export class FactoryCache {
  readonly #factories = new Map<object, CachedFactory>();
  /** The table's count of removals at the last search for unregistered factories. */
  #removals: number;

  constructor(private readonly table: Table) {
    this.#removals = table.removals;
  }

  get(type: Class, inject: InjectList | undefined): Factory<unknown> | undefined {
    return this.#factories.get(keyOf(type, inject))?.instance;
  }

  set(type: Class, inject: InjectList | undefined, token: Token, instance: Factory<unknown>): void {
    const key = keyOf(type, inject);
    const tokens = this.#factories.get(key)?.tokens;
    if (!tokens) this.#factories.set(key, { instance, tokens: [token] });
    else if (!tokens.includes(token)) tokens.push(token);
  }

  /** Drops the instances whose registrations were replaced or removed. The scope still closes those that are disposable. */
  dropUnregistered(): void {
    const { table } = this;
    // Each search reads every instance, so a large cache waits for several removals.
    if ((table.removals - this.#removals) * 8 < this.#factories.size) return;
    this.#removals = table.removals;
    for (const [key, { tokens }] of this.#factories) {
      const isRegistered = tokens
        .flatMap((token) => table.listed(token))
        .some(({ form, options }) => form.kind === 'class' && keyOf(form.type, options.inject) === key);
      if (!isRegistered) this.#factories.delete(key);
    }
  }
}

const keys = new WeakMap<Class, WeakMap<InjectList, object>>();

/**
 * Returns the key under which a factory instance is cached. A class that is registered for several tokens is created
 * once, unless the registrations have different `inject` lists, and so need different arguments.
 */
function keyOf(type: Class, inject: InjectList | undefined): object {
  if (!inject) return type;
  const keysOfType = cached(keys, type, () => new WeakMap<InjectList, object>());
  return cached(keysOfType, inject, () => ({}));
}
