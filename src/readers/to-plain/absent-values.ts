// The writers of `optional`, `nullable` and `withDefault`, which give a meaning to an absent field or to `null`.
import type { DefinitionOf, Resolver } from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { ignoreRejection, isObject } from '../../core/values';
import { receiversOf, takesNull } from '../receivers';
import { Comparison } from './equality';
import { isDate } from './json-data';
import type { Writers } from './writers';
import { Unwritable, type Write, type Writing } from './writing';

/**
 * Returns whether a token builds the same from `null` as from an absent value. A JSON array cannot leave an item
 * out.
 */
export function nullCanStandForAbsent(token: Token, resolver: Resolver): boolean {
  return (
    receiversOf(token, resolver).some(({ definition }) => hasFact(definition, 'readsNullAsAbsent')) &&
    !takesNull(token, resolver)
  );
}

export function optionalWriter({ token }: DefinitionOf<'optional'>, writers: Writers): Write {
  const write = writers.of(token);
  const isAbsent = absenceTest(token, writers.resolver);
  return (value, writing) => {
    if (value === undefined) return undefined;
    const data = write(value, writing);
    if (isAbsent(data))
      writing.refuse(
        'the value would be written as no value, from which optional() builds undefined. To keep null, use nullable()',
      );
    return data;
  };
}

export function nullableWriter({ token }: DefinitionOf<'nullable'>, writers: Writers): Write {
  const write = writers.of(token);
  return (value, writing) => {
    if (value === null) return null;
    const data = write(value, writing);
    if (data === null)
      writing.refuse(
        'the value would be written as null, from which nullable() builds null. Encode it as something else',
      );
    return data;
  };
}

/**
 * Returns the writer of `withDefault`. It leaves out a default that the inner token cannot write in full, such as
 * `null`.
 */
export function defaultWriter({ token, make }: DefinitionOf<'default'>, writers: Writers): Write {
  const write = writers.of(token);
  const isAbsent = absenceTest(token, writers.resolver);

  return (value, writing) => {
    const written = writing.measure(write, value, writing.countsLosses || isObject(value));
    const { data } = written;
    const failure = data instanceof Unwritable ? data : undefined;
    if (!failure && !written.losses && !isAbsent(data)) return data;

    const made = makeDefault(make, writing);
    // If the inner token cannot have built the value, the value must be the default, so private fields need no check.
    if (made && isSameDefault(made.value, value, (failure?.fault ?? 'mismatch') === 'mismatch'))
      return data === null ? null : undefined;
    if (failure) throw failure;
    if (isAbsent(data))
      writing.refuse(
        'the value would be written as no value, from which withDefault() builds its default. Pass a value that the token could have built',
      );
    if (made && mayBeChangingDefault(made.value, value, make, writing))
      writing.refuse(
        'the value may be the default, which differs each time and which the token cannot write in full. Let the default be a value that the token could have built',
      );
    return writing.accept(written);
  };
}

/** Returns a test for data that `optional` and `withDefault` do not pass on to the token. */
function absenceTest(token: Token, resolver: Resolver): (data: unknown) => boolean {
  let passesNull: boolean | undefined;
  return (data) => data === undefined || (data === null && !(passesNull ??= takesNull(token, resolver)));
}

/** Returns the default, or `undefined` if the default is async and so cannot be compared. */
function makeDefault(make: () => unknown, writing: Writing): { value: unknown } | undefined {
  try {
    const value = make();
    return ignoreRejection(value) ? undefined : { value };
  } catch (cause) {
    return writing.callbackFailed('its default', cause);
  }
}

function isSameDefault(made: unknown, value: unknown, trustsHiddenState: boolean): boolean {
  // A `Date` that the default has just made is probably the current time, so a later build would make another.
  const override = (each: unknown): false | undefined => (isDate(each) ? false : undefined);
  return new Comparison({ trustsHiddenState, override }).equal(made, value);
}

/** Returns whether the default differs from call to call, and the value has the default's class and keys. */
function mayBeChangingDefault(made: unknown, value: unknown, make: () => unknown, writing: Writing): boolean {
  return (
    isObject(made) &&
    isObject(value) &&
    Object.getPrototypeOf(made) === Object.getPrototypeOf(value) &&
    String(Object.keys(made)) === String(Object.keys(value)) &&
    !isSameDefault(makeDefault(make, writing)?.value, made, true)
  );
}
