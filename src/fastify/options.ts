// Which registry the plugin, a route or the OpenAPI document uses.
import type { FastifyInstance } from 'fastify';
import { propertyOf } from '../core/values';
import { quote } from '../errors/text';
import { registry as centralRegistry } from '../central';
import { Registry } from '../registry';

/** The key under which the plugin stores its registry on a Fastify instance, with `app.decorate`. */
export const REGISTRY = Symbol('factory-registry.registry');

export function registryOf(app: FastifyInstance): Registry {
  return propertyOf(app, REGISTRY) as Registry;
}

/**
 * Returns `options.registry`, or the central (default) registry if that option is not set. Throws if the option is not
 * a `Registry`, with a message that starts with `action`.
 */
export function registryIn(options: unknown, action: string): Registry {
  const registry = propertyOf(options, 'registry') ?? centralRegistry;
  if (registry instanceof Registry) return registry;
  throw new TypeError(`${action}: the option registry must be a Registry, but it is ${quote(registry)}`);
}
