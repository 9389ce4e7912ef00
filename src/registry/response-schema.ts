import type { OutputOf, Token } from '../core/types';
import { propertyOf } from '../core/values';
import { assertToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { jsonSchemaOf } from '../readers/json-schema/json-schema';
import { responseSide } from '../readers/json-schema/response';
import { BaseRegistry, centralRegistry } from './base-registry';
import type { Registry } from './registry';
import type { StandardSchema } from './standard-schema';
import { toPlain } from './to-plain';

// Not exported, so that a user's declaration file writes the alias out instead of importing it.
type JsonSchemaMember = Pick<ReturnType<Registry['schemaFor']>['~standard'], 'jsonSchema'>;

/**
 * Returns a Standard Schema for the place where a framework takes the schema of a response. `validate` returns what
 * `toPlain` writes, and throws the `TypeError` of `toPlain` for a value that cannot be written. Both JSON Schemas
 * describe the written data. That data has the type `unknown`, because a token's type does not hold its field names.
 */
export function responseSchemaFor<K extends Token>(
  token: K,
  options?: { readonly registry?: Registry | undefined },
): StandardSchema<unknown, OutputOf<K>, true, JsonSchemaMember> {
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
      validate: (value) => ({ value: toPlain(token, value as OutputOf<K>, { registry }) }),
      jsonSchema: { input: describe, output: describe },
    },
  };
}
