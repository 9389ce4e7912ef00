import { isIterable } from '../core/inspect';
import type { InputOf, Key, OutputOf, Token } from '../core/types';
import { builtInTypeOf, isPlainObject, propertyOf } from '../core/values';
import { wrapper } from '../engine/composite';
import type { Context } from '../engine/context';
import { dictionaryCopier } from '../engine/copy';
import { gather } from '../engine/gather';
import { notARecord, setKey, WEB_CONTAINERS, type Fields } from '../engine/input-access';
import { andThen, Failure, NoProduct } from '../engine/outcome';
import { COLLECTION } from '../engine/place';
import type { Copy, Plan } from '../engine/plan';
import { wrongType } from '../engine/wrong-type';
import { formatInput } from '../errors/problem';
import { quote } from '../errors/text';

type DictionaryOf<I> = unknown extends I
  ? unknown
  : Readonly<Record<string, I>> | ReadonlyMap<string | number, I>;

/**
 * Returns a token that builds a dictionary from an object's own keys or from a `Map`. Each value is built with `token`,
 * and its issues are reported under its key. Calls with the same argument return the same token.
 */
export function recordOf<K extends Token>(
  token: K,
): Key<Record<string, OutputOf<K>>, DictionaryOf<InputOf<K>>> {
  return wrapper(
    'record',
    token,
    (name) => `Record<string, ${name}>`,
    (value) => new Dictionary(value),
  );
}

class Dictionary implements Plan {
  readonly copy: Copy | undefined;

  constructor(private readonly value: Plan) {
    this.copy = value.primitive === undefined ? undefined : dictionaryCopier(value.primitive);
  }

  run(input: unknown, context: Context): unknown {
    try {
      const inner = this.value.primitive ? context : context.inside(COLLECTION, input);
      if (isPlainObject(input)) return this.fromFields(input, inner);
      const fields = fieldsOf(input, context);
      return fields instanceof Failure ? fields : this.fromFields(fields, inner);
    } catch (thrown) {
      return context.caught(thrown, 'reading the dictionary');
    }
  }

  private fromFields(fields: Fields, context: Context): unknown {
    const keys = keysWithinLimit(fields, context);
    if (keys instanceof Failure) return keys;
    const record: Record<string, unknown> = {};
    for (let index = 0; index < keys.length; index++) {
      const key = keys[index] ?? '';
      const outcome = this.start(fields, key, context);
      setKey(record, key, outcome);
      if (outcome instanceof NoProduct) return this.resume(record, index, fields, keys, context);
    }
    return record;
  }

  private start(fields: Fields, key: string, context: Context): unknown {
    let value: unknown;
    try {
      value = fields[key];
    } catch (thrown) {
      return context.inside(key, undefined).caught(thrown, 'reading the field');
    }
    return context.part(this.value, value, key);
  }

  /** Builds the values after `keys[last]`, once the value of that key has failed or is waiting for an async result. */
  private resume(
    record: Record<string, unknown>,
    last: number,
    fields: Fields,
    keys: string[],
    context: Context,
  ): unknown {
    const outcomes = keys.map((key, index) => (index > last ? undefined : record[key]));
    const gathered = gather(context, outcomes, last, true, (index) =>
      this.start(fields, keys[index] ?? '', context),
    );
    return andThen(gathered, (values: unknown[]) => {
      keys.forEach((key, index) => {
        setKey(record, key, values[index]);
      });
      return record;
    });
  }
}

/** Returns the keys of a dictionary, or a failure if there are more than `maxItems`. */
export function keysWithinLimit(fields: Fields, context: Context): string[] | Failure {
  const keys = Object.keys(fields);
  const { maxItems } = context.scope;
  if (keys.length <= maxItems) return keys;
  return context.refuse(
    { reason: 'tooLarge', limit: maxItems },
    `the dictionary has over ${maxItems} keys. Raise maxItems with configure()`,
    'TOO_LARGE',
  );
}

/**
 * Returns the keys and values of an input that is not a plain object. A `Set`, a `Date` or a promise is refused,
 * because such an object has no own keys and would look like an empty dictionary.
 */
export function fieldsOf(input: unknown, context: Context): Fields | Failure {
  // Under `fromText`, form fields such as `count[17]` and `count[42]` may have been collected into an array of two
  // items, because a list or a factory also reads them. A dictionary needs the keys that were sent: 17 and 42.
  const sent = context.state.texts?.sentIndexes(input);
  if (sent) {
    const pairs = sent.map((index, nth) => [index, propertyOf(input, nth)] as const);
    return Object.fromEntries(pairs.filter(([, value]) => value !== undefined));
  }
  const kind = builtInTypeOf(input);
  if ((kind === 'Object' || kind === 'Module') && !isIterable(input)) return input as Fields;
  if (kind !== 'Map') {
    if (WEB_CONTAINERS.includes(kind)) return notARecord(input, false, context);
    const given =
      quote(input) === 'an object'
        ? `an object of the kind ${quote(kind)}`
        : formatInput(input, context.messageSettings);
    return context.refuse(
      { reason: 'type', expected: 'object', input },
      `expected a plain object or a Map, got ${given}`,
    );
  }
  const entries: Record<string, unknown> = {};
  for (const [key, value] of input as Map<unknown, unknown>) {
    if (typeof key !== 'string' && typeof key !== 'number')
      return wrongType(context, 'string', 'a string or a number as a key', key);
    if (Object.hasOwn(entries, key))
      return context
        .inside(String(key), value)
        .refuse({ reason: 'repeated' }, 'the Map has this key as a number and as text');
    setKey(entries, String(key), value);
  }
  return entries;
}
