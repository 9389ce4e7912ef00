import { quote } from '../errors/text';
import { sharedAround } from '../run/composite';
import type { Context, Plan } from '../run/context';
import { gather } from '../run/gather';
import { andThen, Failure } from '../run/outcome';
import { provenByToken } from '../tokens/casts';
import { isIterable, nameOf } from '../tokens/inspect';
import type { InputOf, Key, OutputOf, Token } from '../tokens/types';
import { setKey, type Fields } from './fields';

type DictionaryOf<I> = unknown extends I
  ? unknown
  : Readonly<Record<string, I>> | ReadonlyMap<string | number, I>;

/**
 * A token for a dictionary, built from an object's own keys or from a `Map`. It reports every bad value, each
 * under its key. The same argument gives the same token.
 */
export function recordOf<K extends Token>(
  token: K,
): Key<Record<string, OutputOf<K>>, DictionaryOf<InputOf<K>>> {
  return sharedAround(
    'a recordOf',
    token,
    () => `Record<string, ${nameOf(token)}>`,
    (value) => (input, context) => {
      try {
        const fields = fieldsOf(input, context);
        if (fields instanceof Failure) return fields;
        return fields instanceof Map
          ? fromEntries([...fields.keys()], (key) => fields.get(key), value, context)
          : fromEntries(Object.keys(fields), (key) => fields[key], value, context);
      } catch (thrown) {
        return context.caught(thrown, 'reading the dictionary');
      }
    },
  );
}

function fromEntries(keys: string[], read: (key: string) => unknown, plan: Plan, context: Context): unknown {
  const { maxItems } = context.scope;
  if (keys.length > maxItems)
    return context.fail(
      'TOO_LARGE',
      `the dictionary has over ${maxItems} keys. Split it, or raise maxItems with configure()`,
    );
  const start = (index: number): unknown => {
    const key = keys[index] ?? '';
    let value: unknown;
    try {
      value = read(key);
    } catch (thrown) {
      return context.inside(key, undefined).caught(thrown, 'reading the field');
    }
    return context.part(plan, value, key);
  };
  return andThen(gather(context, keys.length, true, start), (values: unknown[]) => {
    const record = {};
    for (let index = 0; index < keys.length; index++) setKey(record, keys[index] ?? '', values[index]);
    return record;
  });
}

/** A `Set`, a `Date` or a promise has no own keys, and would pass for an empty dictionary. */
function fieldsOf(input: unknown, context: Context): Fields | Map<string, unknown> | Failure {
  const kind = Object.prototype.toString.call(input).slice(8, -1);
  if ((kind === 'Object' || kind === 'Module') && !isIterable(input)) return provenByToken<Fields>(input);
  if (kind !== 'Map') {
    const given = quote(input) === 'an object' ? `an object of the kind ${quote(kind)}` : quote(input);
    return context.fail('INVALID_INPUT', `expected a plain object or a Map, got ${given}`);
  }
  const entries = new Map<string, unknown>();
  for (const [key, value] of provenByToken<Map<unknown, unknown>>(input)) {
    if (typeof key !== 'string' && typeof key !== 'number')
      return context.fail('INVALID_INPUT', `expected a string or a number as a key, got ${quote(key)}`);
    if (entries.has(String(key)))
      return context
        .inside(String(key), value)
        .fail('INVALID_INPUT', 'the Map has this key as a number and as text');
    entries.set(String(key), value);
  }
  return entries;
}
