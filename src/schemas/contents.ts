// Answers what a user's schema contains: which fields, items and values it reads. `exact`, `partial` and `fromText` all
// use this one walker. It reads a schema's JSON Schema, or the schema's own members if the library provides none.
import { cached } from '../core/cached';
import type { Schema } from '../core/types';
import { isObject, propertyOf } from '../core/values';
import { ownJsonSchema } from './own-json-schema';
import { typeOf, zodDefinitionOf } from './schema-type';

/** One way in which a consumer reads its input value. `Other` adds the ways that only tokens have. */
export type InputRead<Other = never> =
  | Other
  | { readonly kind: 'field'; readonly name: string; readonly consumer: Consumer<Other> }
  /** Passes data on to another consumer: the same value, each item of a list, or each value of a dictionary. */
  | { readonly kind: 'same' | 'items' | 'values'; readonly consumer: Consumer<Other> }
  /** The consumer takes a single value, such as text or a file. */
  | { readonly kind: 'scalar' }
  /** The consumer is user code or an unknown type of schema, and so may read anything. */
  | { readonly kind: 'opaque' }
  /** A user's function changes the value before the consumer reads it, and may rename the keys. */
  | { readonly kind: 'preprocess' };

/** A part of a schema, or a token, that receives a value. `reads` lists the ways in which it reads that value. */
export interface Consumer<Other = never> {
  readonly reads: readonly InputRead<Other>[];
}

/** Returns a consumer whose reads are computed on first use, because a schema or a token may contain itself. */
export function lazyConsumer<Other = never>(find: () => readonly InputRead<Other>[]): Consumer<Other> {
  let reads: readonly InputRead<Other>[] | undefined;
  return {
    get reads() {
      return (reads ??= find());
    },
  };
}

type ConsumerOf = (node: unknown) => Consumer;

const OPAQUE: InputRead = { kind: 'opaque' };
const SCALAR_TYPE = /^(string|number|boolean|bigint|date|enum|picklist|literal|file)$/;

/** Returns the ways in which a schema reads its input. */
export function readsOfSchema(schema: Schema): readonly InputRead[] {
  const json = ownJsonSchema(schema, 'input', 'draft-2020-12');
  return Object.keys(json).length ? walk(json, readsOfJson) : walk(schema, readsOfMembers);
}

/**
 * Returns the top-level keys that a schema reads, with those of each member of a union. Returns no keys if the list
 * would be incomplete, because `partial` would then skip an entry whose keys were sent.
 */
export function keysOfSchema(schema: Schema): string[] {
  // Do not convert an object schema to JSON Schema, because zod would call the functions that make its defaults.
  const consumers = new Set([
    { reads: fieldsOf(schema) ? walk(schema, readsOfMembers) : readsOfSchema(schema) },
  ]);
  const keys: string[] = [];
  for (const { reads } of consumers) {
    const has = (kind: InputRead['kind']): boolean => reads.some((read) => read.kind === kind);
    if (has('preprocess') || (!has('field') && (has('opaque') || has('values')))) return [];
    for (const read of reads) {
      if (read.kind === 'field') keys.push(read.name);
      if (read.kind === 'same') consumers.add(read.consumer);
    }
  }
  return keys;
}

/** Returns the reads of `root`. Each node inside it gets one consumer, so that a walk of a recursive schema ends. */
function walk(
  root: object,
  readsOf: (node: object, consumerOf: ConsumerOf, root: object) => InputRead[],
): readonly InputRead[] {
  const consumers = new Map<unknown, Consumer>();
  const consumerOf: ConsumerOf = (node) =>
    cached(consumers, node, () =>
      lazyConsumer(() => (isObject(node) ? readsOf(node, consumerOf, root) : [OPAQUE])),
    );
  return readsOf(root, consumerOf, root);
}

/** Reads a schema of valibot, yup, zod 3 or zod/mini by its members, whose names differ among these libraries. */
function readsOfMembers(schema: object, consumerOf: ConsumerOf): InputRead[] {
  const member = (...names: string[]): object | undefined =>
    [schema, zodDefinitionOf(schema)]
      .flatMap((owner) => names.map((name) => propertyOf(owner, name)))
      .find(isObject);
  const type = typeOf(schema);
  if (/^(null|undefined)$/.test(type)) return [];
  if (SCALAR_TYPE.test(type)) return [{ kind: 'scalar' }];
  if (type.endsWith('array'))
    return [{ kind: 'items', consumer: consumerOf(member('item', 'element', 'innerType')) }];
  if (type.endsWith('record'))
    return [{ kind: 'values', consumer: consumerOf(member('value', 'valueType')) }];

  const fields = fieldsOf(schema);
  const inner = member('wrapped', 'innerType', 'schema', 'options', 'in', 'type', 'left');
  const reads = fields
    ? fieldReads(fields, consumerOf)
    : passOn('same', [inner, member('right')].flat(), consumerOf);
  if ((!fields && !inner) || member('rest')) reads.push(OPAQUE);
  // zod 3's `preprocess` and yup's transforms, such as `camelCase()`, run before the fields are read.
  if (propertyOf(member('effect'), 'type') === 'preprocess' || propertyOf(member('transforms'), 'length'))
    reads.push({ kind: 'preprocess' });
  return reads;
}

function readsOfJson(node: object, consumerOf: ConsumerOf, document: object): InputRead[] {
  const under = (...keywords: string[]): unknown[] =>
    keywords.flatMap((keyword) => propertyOf(node, keyword) ?? []);
  const types = under('type');
  const items = under('items', 'prefixItems');
  const patterns: unknown[] = Object.values(propertyOf(node, 'patternProperties') ?? {});
  const targets = under('$ref').map(
    (ref) => String(ref).split('/').slice(1).reduce<unknown>(propertyOf, document) ?? true,
  );
  const reads = [
    ...fieldReads(propertyOf(node, 'properties') ?? {}, consumerOf),
    ...passOn('values', [...under('additionalProperties'), ...patterns], consumerOf),
    ...passOn('items', types.includes('array') && !items.length ? [true] : items, consumerOf),
    ...passOn('same', [...under('anyOf', 'oneOf', 'allOf'), ...targets], consumerOf),
  ];
  if (under('const', 'enum').length || types.some((type) => !/^(object|array|null)$/.test(String(type))))
    reads.push({ kind: 'scalar' });
  return reads.length || types.length ? reads : [OPAQUE];
}

function fieldReads(fields: object, consumerOf: ConsumerOf): InputRead[] {
  return Object.entries(fields).map(([name, node]) => ({ kind: 'field', name, consumer: consumerOf(node) }));
}

function passOn(kind: 'same' | 'items' | 'values', nodes: unknown[], consumerOf: ConsumerOf): InputRead[] {
  return nodes.filter(Boolean).map((node) => ({ kind, consumer: consumerOf(node) }));
}

/** Returns the fields of an object schema of zod, valibot or yup. */
function fieldsOf(schema: object): object | undefined {
  return ['shape', 'entries', 'fields'].map((name) => propertyOf(schema, name)).find(isObject);
}
