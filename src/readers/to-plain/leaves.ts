// The writers of the tokens that have no other token inside.
import { nameOf } from '../../core/inspect';
import type { Schema, Token } from '../../core/types';
import { propertyOf } from '../../core/values';
import { messageOf } from '../../errors/text';
import { isId } from '../../references/reference';
import { timeOf } from '../../scalars/scalars';
import { isSyncSafe, metAPromise, syncCopyOf } from '../../schemas/zod';
import { jsonOf } from './json-data';
import { Unwritable, type Write, type Writing } from './writing';

export function scalarWriter(type: Token): Write {
  if (type === String) {
    return (value, writing) => {
      if (typeof value === 'string') return value;
      return (writing.loose ? textOf(value) : undefined) ?? writing.wrongKind('a string', value);
    };
  }
  if (type === Number) {
    return (value, writing) => {
      if (Number.isFinite(value)) return value;
      return writing.loose && typeof value === 'bigint'
        ? Number(value)
        : writing.wrongKind('a finite number', value);
    };
  }
  if (type === Boolean)
    return (value, writing) => (typeof value === 'boolean' ? value : writing.wrongKind('a boolean', value));
  if (type !== BigInt && type !== Date)
    return (_value, writing) => writing.noWayBack(nameOf(type), 'JSON cannot hold one');
  return (value, writing) => {
    if (type === Date ? !Number.isFinite(timeOf(value)) : typeof value !== 'bigint')
      writing.wrongKind(type === Date ? 'a valid Date' : 'a bigint', value);
    return writing.raw ? value : textOf(value);
  };
}

/** The text that a scalar builds this value from. */
function textOf(value: unknown): string | undefined {
  if (typeof value === 'number' || typeof value === 'bigint' || typeof value === 'boolean')
    return String(value);
  return Number.isFinite(timeOf(value)) ? Date.prototype.toISOString.call(value) : undefined;
}

export const writeRef: Write = (value, writing) => {
  const id = propertyOf(value, 'id');
  return isId(id) ? id : writing.wrongKind('a Ref', value);
};

/** A value goes through the schema's `encode` if it has one, and is otherwise written as JSON would write it. */
export function schemaWriter(schema: Schema): Write {
  const encoder = isSyncSafe(schema) ? schema : syncCopyOf(schema);
  const encode = propertyOf(encoder, 'encode');
  const finish: Write = (value, writing) => (writing.raw ? value : jsonOf(value, writing));
  if (typeof encode !== 'function') return finish;

  const write: Write = (value, writing) => {
    let encoded = value;
    try {
      encoded = Reflect.apply(encode, encoder, [value]);
    } catch (cause) {
      // An async check cannot run here, and it changes no value.
      if (!metAPromise(cause)) refuseEncoding(schema, cause, writing);
    }
    return finish(encoded, writing);
  };
  return (value, writing) => {
    if (!writing.loose) return write(value, writing);
    let result = writing.attempt(write, value);
    for (const other of [(): unknown => writing.attempt(jsonOf, value), (): unknown => textOf(value)]) {
      const form = result instanceof Unwritable ? other() : undefined;
      const again = form === undefined || form instanceof Unwritable ? result : writing.attempt(write, form);
      if (!(again instanceof Unwritable)) result = again;
    }
    if (result instanceof Unwritable) throw result;
    return result;
  };
}

function refuseEncoding(schema: Schema, cause: unknown, writing: Writing): never {
  const first = propertyOf(propertyOf(cause, 'issues'), 0);
  if (first) writing.refuse(`the ${nameOf(schema)} refuses the value: ${messageOf(first)}`, false, { cause });
  writing.refuse(
    `the ${nameOf(schema)} has no way back: ${messageOf(cause)}. Use a codec in place of a transform`,
    true,
    { cause },
  );
}
