// Makes a copy of a schema of zod 3, zod 4 or zod/mini that can run with no await, as `toPlain` needs.
import { cached } from '../core/cached';
import type { Schema } from '../core/types';
import { ignoreRejection, isObject, isThenable, propertyOf } from '../core/values';

type Callback = (...args: unknown[]) => unknown;
type ZodDefinition = Record<string, unknown>;

/** Thrown by a schema from `syncCopyOf` when one of its transforms or codecs returns a promise. */
export class AsyncTransform extends Error {}

/** The properties of a zod definition that hold the user's data or functions. They never hold a nested schema. */
const USER_DATA = new Set(['defaultValue', 'catchValue', 'values', 'value', 'entries', 'params']);

/**
 * Returns a copy of a zod schema that skips async checks, and throws `AsyncTransform` for an async transform. The
 * user's schema is not modified.
 *
 * The original schema is not safe to parse synchronously. zod stops at the first promise and discards it, so if that
 * promise rejects, the unhandled rejection ends the process.
 */
export function syncCopyOf(schema: Schema): Schema {
  const copies = new Map<object, unknown>();

  function copy(node: unknown): unknown {
    if (Array.isArray(node)) return node.map(copy);
    if (node instanceof Map) return new Map(Array.from(node, ([key, option]) => [key, copy(option)]));
    if (!isObject(node)) return node;
    const internals = propertyOf(node, '_zod');
    const definition = internals ? propertyOf(internals, 'def') : propertyOf(node, '_def');
    if (!isObject(definition)) return node;
    const type = (propertyOf(internals, 'constr') ?? node.constructor) as new (definition: object) => unknown;
    return cached(copies, node, () => new type(copyDefinition(definition as ZodDefinition)));
  }

  function copyDefinition(definition: ZodDefinition): object {
    const descriptors: PropertyDescriptorMap = Object.getOwnPropertyDescriptors(definition);
    for (const name of Object.keys(definition)) {
      if (USER_DATA.has(name)) continue;
      const value = copyMember(name, definition[name], definition);
      descriptors[name] = { value, enumerable: true, writable: true, configurable: true };
    }
    return Object.defineProperties({}, descriptors);
  }

  function copyMember(name: string, member: unknown, definition: ZodDefinition): unknown {
    if (typeof member === 'function') {
      const callback = member as Callback;
      if (name === 'shape') return () => copyShape(callback() as ZodDefinition);
      if (name === 'getter') return () => copy(callback());
      if (name === 'transform' || name === 'reverseTransform') return syncTransform(callback);
      return name === 'fn' && definition.type === 'custom' ? syncCheck(callback) : member;
    }
    if (!isObject(member)) return member;
    if (name === 'shape') return copyShape(member as ZodDefinition);
    if (name === 'checks' && Array.isArray(member)) return member.map(copyCheck);
    if (name !== 'effect') return copy(member);
    const { refinement, transform } = member as Record<string, Callback | undefined>;
    return {
      ...member,
      refinement: refinement && syncCheck(refinement),
      transform: transform && syncTransform(transform),
    };
  }

  /**
   * Copies the `shape` of a `z.object()`. Each field is copied lazily, because a recursive shape contains its object.
   */
  function copyShape(shape: ZodDefinition): object {
    const fields = Object.keys(shape).map((key): [string, PropertyDescriptor] => [
      key,
      { get: () => copy(shape[key]), enumerable: true, configurable: true },
    ]);
    return Object.defineProperties({}, Object.fromEntries(fields));
  }

  return copy(schema) as Schema;
}

/** Copies a check of zod 4. A check of zod 3 is plain data, and needs no copy. */
function copyCheck(check: unknown): unknown {
  const internals = propertyOf(check, '_zod') as
    { def: unknown; onattach: unknown; check: Callback } | undefined;
  if (!internals) return check;
  const { def, onattach } = internals;
  return { _zod: { def, onattach, check: syncCheck((payload) => internals.check(payload)) } };
}

/**
 * Wraps a check so that it counts as passed if it returns a promise. Once a check has done so, it is never called
 * again, because an async check may be costly, such as a database query.
 */
function syncCheck(check: Callback): Callback {
  let isAsync = false;
  return (...args) => {
    const result = isAsync || check(...args);
    isAsync ||= ignoreRejection(result);
    return isAsync || result;
  };
}

function syncTransform(transform: Callback): Callback {
  return (...args) => {
    const result = transform(...args);
    ignoreRejection(result);
    if (isThenable(result)) throw new AsyncTransform('its transform returned a promise');
    return result;
  };
}
