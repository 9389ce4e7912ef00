// Which registry the plugin, a route or the OpenAPI document uses.
import type { FastifyInstance } from 'fastify';
import { propertyOf } from '../core/values';
import { quote } from '../errors/text';
import { registry as centralRegistry } from '../registry/central';
import { Registry } from '../registry/registry';

/** The decorator of a Fastify instance that holds its registry. */
export const REGISTRY = Symbol('factory-registry.registry');

export function registryOf(app: FastifyInstance): Registry {
  return propertyOf(app, REGISTRY) as Registry;
}

/** Returns the option `registry`, or else the central registry. `action` opens the message of the error. */
export function registryIn(options: unknown, action: string): Registry {
  const registry = propertyOf(options, 'registry') ?? centralRegistry;
  if (registry instanceof Registry) return registry;
  throw new TypeError(`${action}: the option registry must be a Registry, but it is ${quote(registry)}`);
}
