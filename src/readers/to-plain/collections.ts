// The writers of lists and dictionaries, and of the tokens that stand for no value.
import type { DefinitionOf, Resolver } from '../../core/definition';
import type { Token } from '../../core/types';
import { kindOf } from '../../core/values';
import { isPlainObject } from '../../engine/copy';
import { isRecord, setKey } from '../../engine/input-access';
import { receiversOf, takesNull } from '../receivers';
import { isSameData } from './json-data';
import type { Writers } from './writers';
import { Unwritable, type Write } from './writing';

export function listWriter(token: Token, writers: Writers): Write {
  const write = writers.of(token);
  const nullIsUndefined = buildsUndefinedFromNull(token, writers.resolver);
  return (value, writing) => {
    if (!Array.isArray(value)) return writing.wrongKind('an array', value);
    const level = writing.enter(value);
    const items = new Array<unknown>(value.length);
    for (let index = 0; index < items.length; index++) {
      writing.path[level] = index;
      const item = write(value[index], writing);
      if (item === undefined && !nullIsUndefined)
        writing.refuse(
          'JSON cannot hold undefined in a list, and null builds something else. Leave the item out',
        );
      items[index] = item ?? null;
    }
    writing.leave();
    return items;
  };
}

export function recordWriter(token: Token, writers: Writers): Write {
  const write = writers.of(token);
  const absent = buildsUndefinedFromNull(token, writers.resolver) ? null : undefined;
  return (value, writing) => {
    if (!isPlainObject(value) && (!isRecord(value, false) || kindOf(value) !== 'Object'))
      return writing.wrongKind('a plain object', value);
    const level = writing.enter(value);
    const data: Record<string, unknown> = {};
    for (const key of Object.keys(value)) {
      writing.path[level] = key;
      const written = write(value[key], writing);
      if (written !== undefined || absent === null) setKey(data, key, written ?? null);
    }
    writing.leave();
    return data;
  };
}

/** Whether `null` can stand in for an absent value, where JSON has no way to leave one out. */
export function buildsUndefinedFromNull(token: Token, resolver: Resolver): boolean {
  const kinds = receiversOf(token, resolver).map(({ definition }) => definition.kind);
  return (
    kinds.some((kind) => ['optional', 'default', 'service', 'inherited'].includes(kind)) &&
    !takesNull(token, resolver)
  );
}

/** A default may be of another type than the token's, as `null` is. It is then written as an absent field. */
export function defaultWriter({ token, make }: DefinitionOf<'default'>, writers: Writers): Write {
  const write = writers.of(token);
  return (value, writing) => {
    const result = writing.attempt(write, value);
    if (!(result instanceof Unwritable)) return result;
    if (isSameData(value, make())) return undefined;
    throw result;
  };
}
