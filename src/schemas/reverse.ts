// Answers whether a user's schema can be reversed, and runs a schema with no await. Only `toPlain` needs this file.
import { cached } from '../core/cached';
import type { Schema } from '../core/types';
import { propertyOf } from '../core/values';
import { validatorOf } from './run-schema';
import { zod4RunnerOf, zod4TypesIn, zodValidator, type Validate } from './zod';
import { syncCopyOf } from './zod-sync';

/** A schema's own way from its output back to its input. */
export interface Encoder {
  readonly encode: (value: unknown) => unknown;
  /** Whether the schema may have a codec. Without a codec, `encode` changes a value only to coerce or trim it. */
  readonly hasCodec: boolean;
  /**
   * Whether the result of `encode` must be checked by parsing it again. That is so in three cases:
   * - The schema is not from zod 4. Its `encode` may return errors instead of throwing them.
   * - The schema has an `overwrite`, such as `.trim()`. zod does not undo it when encoding, but applies it again.
   * - The schema has a codec and a union. The union may encode with one option and then decode with another.
   */
  readonly mayEncodeWrongly: boolean;
  /**
   * Whether the schema may accept both a `Date` and its ISO string, and return different values for the two. A `Date`
   * that was written as a string may then come back as a string.
   */
  readonly mayMisreadDates: boolean;
}

/** The zod 4 types for which `schema.parse(value)` and `schema.encode(value)` may give different results. */
const TYPES_WITH_DIRECTION = [
  'codec',
  'transform',
  'pipe',
  'default',
  'prefault',
  'catch',
  'success',
  'readonly',
];

/** Returns the encoder of a schema, or `undefined` if its library has no way to reverse the schema. */
export function encoderOf(schema: Schema): Encoder | undefined {
  const types = zod4RunnerOf(schema) && zod4TypesIn(schema, true);
  const has = (...some: string[]): boolean => some.some((type) => types?.has(type));
  const sync = syncSchemaOf(schema);
  const [encode, parse] = [methodOf(sync, 'encode'), methodOf(sync, 'parse')];
  // zod's `parse` is several times faster than its `encode`, so use `parse` where both give the same result.
  let reverse = encode && types && !has(...TYPES_WITH_DIRECTION) ? parse : encode;
  // A zod/mini schema has no `encode` method. Parsing with `direction: 'backward'` does the same as `z.encode()`.
  if (parse && has('codec') && !has('transform'))
    reverse ??= (value) => parse(value, { direction: 'backward' });
  return (
    reverse && {
      encode: reverse,
      hasCodec: !types || has('codec'),
      mayEncodeWrongly: !types || has('overwrite') || (has('codec') && has('union')),
      mayMisreadDates: has('any', 'unknown', 'custom', 'union'),
    }
  );
}

/**
 * Returns a function that runs a schema, and that skips the async checks of zod. Returns `undefined` for a schema that
 * must not be run: an async schema of valibot, and a schema from `schemaFor`, which would run the user's factories.
 */
export function syncValidatorOf(schema: Schema): Validate | undefined {
  if (propertyOf(schema, 'async') === true || schema['~standard'].vendor === 'factory-registry')
    return undefined;
  return validatorOf(syncSchemaOf(schema));
}

/** The zod 4 types that call a user's function, which may return a promise. */
const TYPES_WITH_CALLBACKS = ['custom', 'transform', 'codec'];

const syncSchemas = new WeakMap<Schema, Schema>();

/** Returns the `syncCopyOf` a zod schema that may call an async function. Any other schema is returned unchanged. */
function syncSchemaOf(schema: Schema): Schema {
  return cached(syncSchemas, schema, () => {
    const types = zod4RunnerOf(schema) && zod4TypesIn(schema, true);
    const needsCopy = types ? TYPES_WITH_CALLBACKS.some((type) => types.has(type)) : !!zodValidator(schema);
    return needsCopy ? syncCopyOf(schema) : schema;
  });
}

/** Returns a method of a schema, bound to the schema, or `undefined` if the schema has no such method. */
function methodOf(schema: Schema, name: string): ((...args: unknown[]) => unknown) | undefined {
  try {
    const method = propertyOf(schema, name);
    return typeof method === 'function' ? (method as () => unknown).bind(schema) : undefined;
  } catch {
    // arktype's getter `encode` throws unless the program has imported `arktype/codecs`.
    return undefined;
  }
}
