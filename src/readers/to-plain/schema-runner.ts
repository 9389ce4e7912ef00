// Runs a Standard Schema synchronously on a copy of some data, to see what a build would make of that data.
import type { Schema } from '../../core/types';
import { ignoreRejection, isObject, isThenable, propertyOf } from '../../core/values';
import { setKey } from '../../engine/input-access';
import { zodValidator } from '../../schemas/zod';
import { hasPlainPrototype, isContainer, isDate } from './json-data';
import { AsyncTransform, syncCopyOf, zodTypesIn } from './zod';

export type SchemaOutcome =
  | { readonly status: 'accepted'; readonly value: unknown }
  | { readonly status: 'rejected'; readonly issues: readonly unknown[]; readonly cause?: unknown }
  /** A transform of zod returned a promise. */
  | { readonly status: 'asyncTransform' }
  /** The schema gives no synchronous answer. */
  | { readonly status: 'unknown' };

export type RunSchema = (input: unknown) => SchemaOutcome;

/** The types of zod 4 that may hold a function of the user's which returns a promise. */
const ZOD_TYPES_WITH_CALLBACKS = ['custom', 'transform', 'codec'];

const syncSchemas = new WeakMap<Schema, Schema>();

/** Returns the schema to call synchronously: a copy for a zod schema that might meet a promise, else the schema. */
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
  // valibot marks its async schemas. A schema from `schemaFor` would run factories.
  if (propertyOf(schema, 'async') === true || schema['~standard'].vendor === 'factory-registry')
    return () => ({ status: 'unknown' });
  const validate =
    zodValidator(syncSchemaOf(schema)) ?? ((input: unknown): unknown => schema['~standard'].validate(input));

  return (input) => {
    try {
      // A transform may change its input in place.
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
    // A schema's check may read a service or a write-only entry, and those are not enumerable.
    const names = Object.getOwnPropertyNames(node);
    if (names.length > keys.length)
      for (const name of names.filter((each) => !Object.hasOwn(fields, each)))
        Object.defineProperty(fields, name, { ...Object.getOwnPropertyDescriptor(node, name) });
    return fields;
  };
  return copy(value);
}
