import type { OutputOf, Token } from '../core/types';
import { isObject, propertyOf } from '../core/values';
import { assertToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { jsonSchemaOf } from '../readers/json-schema/json-schema';
import { responseSide } from '../readers/json-schema/response';
import { Comparison } from '../readers/to-plain/equality';
import { BaseRegistry, centralRegistry } from './base-registry';
import type { Registry } from './registry';
import type { StandardSchema } from './standard-schema';
import { toPlain } from './to-plain';

// Not exported, so that a user's declaration file writes the alias out instead of importing it.
type ResponseMembers = {
  readonly jsonSchema: ReturnType<Registry['schemaFor']>['~standard']['jsonSchema'];
  /** Returns the written data. It never returns issues. */
  readonly validate: (value: unknown) => { readonly value: unknown; readonly issues?: undefined };
};

/**
 * The token and the value behind each object that `validate` has returned. The MCP server calls `validate` on a
 * handler's result and then sends that result unchanged. So the handler must return written data, and `validate` must
 * accept that data, although it is no instance of a model and has text in place of each date.
 */
const origins = new WeakMap<object, { readonly token: Token; readonly value: unknown }>();

function write(token: Token, given: unknown, registry: Registry | undefined): unknown {
  const origin = isObject(given) ? origins.get(given) : undefined;
  if (origin?.token === token) {
    // Data that was edited since is an ordinary value, so that the edit is neither lost nor sent unchecked.
    const rewritten = toPlain(token, origin.value, { registry });
    if (new Comparison().equal(rewritten, given)) return given;
  }
  const data = toPlain(token, given, { registry });
  if (isObject(data)) origins.set(data, { token, value: given });
  return data;
}

/**
 * Returns a Standard Schema for the place where a framework takes the schema of a response. `validate` returns what
 * `toPlain` writes, and throws the `TypeError` of `toPlain` for a value that cannot be written. Both JSON Schemas
 * describe the written data. That data has the type `unknown`, because a token's type does not hold its field names.
 * An object or array that `validate` has returned passes again, as long as it is unchanged.
 */
export function responseSchemaFor<K extends Token>(
  token: K,
  options?: { readonly registry?: Registry | undefined },
): StandardSchema<unknown, OutputOf<K>, true, ResponseMembers> {
  assertToken(token, 'Cannot make a response schema');
  const registry = options?.registry;
  const given: unknown = registry;
  if (given !== undefined && !(given instanceof BaseRegistry))
    throw new TypeError(`Cannot make a response schema: expected a Registry, got ${quote(given)}`);
  const tryWrite = (inner: Token, value: unknown): unknown => {
    try {
      return toPlain(inner, value, { registry });
    } catch {
      return undefined;
    }
  };
  const describe = (request: unknown): Record<string, unknown> =>
    jsonSchemaOf(
      token,
      responseSide(tryWrite),
      propertyOf(request, 'target'),
      BaseRegistry.scopeOf(registry ?? centralRegistry()),
    );
  return {
    '~standard': {
      version: 1,
      vendor: 'factory-registry',
      validate: (value: unknown) => ({ value: write(token, value, registry) }),
      jsonSchema: { input: describe, output: describe },
    },
  };
}
