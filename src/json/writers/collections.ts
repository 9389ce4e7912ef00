// The writers of lists and dictionaries.
import type { Token } from '../../core/types';
import { builtInTypeOf, isPlainObject } from '../../core/values';
import { isRecord, setKey } from '../../engine/input-access';
import { nullCanStandForAbsent } from './absent-values';
import type { Write, Writers } from './writing';

export function listWriter(token: Token, writers: Writers): Write {
  const write = writers.of(token);
  const nullIsAbsent = nullCanStandForAbsent(token, writers.resolver);
  return (value, writing) => {
    if (!Array.isArray(value)) return writing.wrongKind('an array', value);
    const level = writing.enter(value, value.length);
    const items = new Array<unknown>(value.length);
    for (let index = 0; index < items.length; index++) {
      writing.path[level] = index;
      const item = write(value[index], writing);
      if (item === undefined && !nullIsAbsent)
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
  const nullIsAbsent = nullCanStandForAbsent(token, writers.resolver);
  return (value, writing) => {
    if (!isPlainObject(value) && (!isRecord(value, false) || builtInTypeOf(value) !== 'Object'))
      return writing.wrongKind('a plain object', value);
    const keys = Object.keys(value);
    const level = writing.enter(value, keys.length);
    const data: Record<string, unknown> = {};
    for (const key of keys) {
      writing.path[level] = key;
      const written = write(value[key], writing);
      if (written !== undefined || nullIsAbsent) setKey(data, key, written ?? null);
      else if (value[key] !== undefined)
        writing.refuse(
          'JSON cannot hold undefined in a dictionary, and null builds something else. Leave the key out',
        );
    }
    writing.leave();
    if (writing.mode.countsLosses && !isPlainObject(value)) writing.losses++;
    return data;
  };
}
