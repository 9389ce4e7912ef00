import type { OutputOf, Token } from '../core/types';
import { isObject, propertyOf } from '../core/values';
import { assertToken } from '../errors/registration-error';
import { quote } from '../errors/text';
import { jsonSchemaOf } from './schema/json-schema';
import { responseSide } from './schema/response';
import { Comparison } from './writers/equality';
import { withOrigin } from './writers/schema-origins';
import { BaseRegistry, centralRegistry } from '../registry/base-registry';
import type { Registry } from '../registry';
import type { Scope } from '../registry/scope';
import type { StandardSchema } from './standard-schema';
import { toResponse } from './to-plain';

// Not exported, so that the compiler writes this type out in full in a user's `.d.ts` file instead of importing it.
type ResponseMembers = {
  readonly jsonSchema: ReturnType<Registry['schemaFor']>['~standard']['jsonSchema'];
  /** Serializes the value. A failure is thrown, so the result never has `issues`. */
  readonly validate: (value: unknown) => { readonly value: unknown; readonly issues?: undefined };
};

/**
 * Maps each object that a response schema's `validate` has returned to the token and the value it was serialized from.
 *
 * This lets `validate` accept its own output, which the MCP (Model Context Protocol) server requires. That server
 * validates a handler's result, but sends the original result and not the output of `validate`. So the handler must
 * serialize the value itself, and `validate` then receives serialized data. The writers would refuse that data,
 * because it has fields in place of entries and strings in place of dates.
 */
const sources = new WeakMap<object, { readonly token: Token; readonly value: unknown }>();

function write(token: Token, given: unknown, registry: Registry | undefined): unknown {
  const source = isObject(given) ? sources.get(given) : undefined;
  if (source?.token === token) {
    // `given` is an earlier result of `validate`. Return it as it is only if it still equals the serialized original.
    // If the caller has edited it since, serialize it below like any other value, so that the edit is kept and checked.
    const rewritten = toResponse(token, source.value, registry);
    if (new Comparison().equal(rewritten, given)) return given;
  }
  const data = toResponse(token, given, registry);
  if (isObject(data)) sources.set(data, { token, value: given });
  return data;
}

/**
 * Returns a Standard Schema that serializes a token's product, for use as the response schema in a framework.
 *
 * The schema's `validate` returns the result of `toPlain`, and throws the same `TypeError` if the value cannot be
 * serialized. Unlike `toPlain`, it also accepts `null` under `optional`, a plain row for a model, and a `Date` under
 * `z.unknown()`. An object or array that `validate` has returned is accepted again, as long as it is unchanged.
 *
 * The input and output JSON Schemas both describe the serialized data. The data's TypeScript type is `unknown`, because
 * the field names in the data cannot be derived from the token's type.
 *
 * A default function is described by its first value. An `async` function is not called, and gives `{}`. The same goes
 * for the output of `schemaFor`. The schema accepts its own unchanged result.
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
  const scope = (): Scope => BaseRegistry.scopeOf(registry ?? centralRegistry());
  const tryWrite = (inner: Token, value: unknown): unknown => {
    try {
      return toResponse(inner, value, registry);
    } catch {
      return undefined;
    }
  };
  const describe = (request: unknown): Record<string, unknown> =>
    jsonSchemaOf(token, responseSide(tryWrite), propertyOf(request, 'target'), scope());
  const origin = { token, scope, isResponse: true };
  return withOrigin(origin, {
    '~standard': {
      version: 1,
      vendor: 'factory-registry',
      validate: (value: unknown) => ({ value: write(token, value, registry) }),
      jsonSchema: { input: describe, output: describe },
    },
  });
}
