// Runs a Standard Schema synchronously on a copy of some data, to see what a build would make of that data.
import type { Schema } from '../../core/types';
import { ignoreRejection, isObject, isPlainObject, isThenable, propertyOf } from '../../core/values';
import { setKey } from '../../engine/input-access';
import { syncValidatorOf } from '../../schemas/reverse';
import { AsyncTransform } from '../../schemas/zod-sync';
import { isContainer, isDate } from './json-data';

export type SchemaOutcome =
  | { readonly status: 'accepted'; readonly value: unknown }
  | { readonly status: 'rejected'; readonly issues: readonly unknown[]; readonly cause?: unknown }
  /** A zod transform returned a promise. */
  | { readonly status: 'asyncTransform' }
  /** The result is not known, because the schema is async or was not run. */
  | { readonly status: 'unknown' };

export type RunSchema = (input: unknown) => SchemaOutcome;

export function schemaRunner(schema: Schema): RunSchema {
  const validate = syncValidatorOf(schema);
  if (!validate) return () => ({ status: 'unknown' });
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
    if (!isContainer(node) || !(Array.isArray(node) || isPlainObject(node)))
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
