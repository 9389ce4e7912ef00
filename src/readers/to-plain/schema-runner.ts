// Runs a Standard Schema synchronously on a copy of some data, to see what a build would make of that data.
import type { Schema } from '../../core/types';
import { ignoreRejection, isObject, isThenable, propertyOf } from '../../core/values';
import { setKey } from '../../engine/input-access';
import { validatorOf } from '../../schemas/run-schema';
import { zodValidator } from '../../schemas/zod';
import { hasPlainPrototype, isContainer, isDate } from './json-data';
import { AsyncTransform, syncCopyOf, zodTypesIn } from './zod';

export type SchemaOutcome =
  | { readonly status: 'accepted'; readonly value: unknown }
  | { readonly status: 'rejected'; readonly issues: readonly unknown[]; readonly cause?: unknown }
  /** A zod transform returned a promise. */
  | { readonly status: 'asyncTransform' }
  /** The result is not known, because the schema is async or was not run. */
  | { readonly status: 'unknown' };

export type RunSchema = (input: unknown) => SchemaOutcome;

/** The zod 4 types that call a user's function, which may return a promise. */
const ZOD_TYPES_WITH_CALLBACKS = ['custom', 'transform', 'codec'];

const syncSchemas = new WeakMap<Schema, Schema>();

/**
 * Returns a version of the schema that is safe to run synchronously. A zod schema that may call an async function is
 * replaced by its `syncCopyOf`. Any other schema is returned unchanged.
 */
export function syncSchemaOf(schema: Schema): Schema {
  let sync = syncSchemas.get(schema);
  if (!sync) {
    const types = zodTypesIn(schema);
    const needsCopy = types
      ? ZOD_TYPES_WITH_CALLBACKS.some((type) => types.has(type))
      : !!zodValidator(schema);
    syncSchemas.set(schema, (sync = needsCopy ? syncCopyOf(schema) : schema));
  }
  return sync;
}

export function schemaRunner(schema: Schema): RunSchema {
  // Two kinds of schema are never run here: valibot's async schemas, which have `async: true`, and schemas from this
  // library's `schemaFor`, because validating with them would run the user's factories.
  if (propertyOf(schema, 'async') === true || schema['~standard'].vendor === 'factory-registry')
    return () => ({ status: 'unknown' });
  const validate = validatorOf(syncSchemaOf(schema));
  return (input) => {
    try {
      // Pass a copy, because a transform may modify its input, and the input may be the user's own object.
      const result = validate(copyOf(input));
      ignoreRejection(result);
      if (isThenable(result)) return { status: 'unknown' };
      const issues = propertyOf(result, 'issues') as readonly unknown[] | undefined;
      return issues
        ? { status: 'rejected', issues }
        : { status: 'accepted', value: propertyOf(result, 'value') };
    } catch (cause) {
      return cause instanceof AsyncTransform
        ? { status: 'asyncTransform' }
        : { status: 'rejected', issues: [cause], cause };
    }
  };
}

/** Returns a deep copy of arrays, plain objects and dates. Any other value is passed through `mapLeaf`. */
export function copyOf(value: unknown, mapLeaf?: (leaf: unknown) => unknown): unknown {
  if (!isObject(value)) return mapLeaf ? mapLeaf(value) : value;
  const copies = new Map<object, unknown>();
  const copy = (node: unknown): unknown => {
    if (isDate(node) && propertyOf(node.constructor, 'name') === 'Date') return new Date(node);
    if (!isContainer(node) || !(Array.isArray(node) || hasPlainPrototype(node)))
      return mapLeaf ? mapLeaf(node) : node;
    if (copies.has(node)) return copies.get(node);
    if (Array.isArray(node)) {
      const items: unknown[] = [];
      copies.set(node, items);
      for (const item of node) items.push(copy(item));
      return items;
    }
    const fields: Record<string, unknown> = {};
    copies.set(node, fields);
    const keys = Object.keys(node);
    for (const key of keys) setKey(fields, key, copy(node[key]));
    // Also copy the non-enumerable properties. Services and write-only entries are stored that way, and a schema's
    // refinement may read them.
    const names = Object.getOwnPropertyNames(node);
    if (names.length > keys.length)
      for (const name of names.filter((each) => !Object.hasOwn(fields, each)))
        Object.defineProperty(fields, name, { ...Object.getOwnPropertyDescriptor(node, name) });
    return fields;
  };
  return copy(value);
}
