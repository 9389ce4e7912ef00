// The writers of `optional`, `nullable` and `withDefault`, which give a meaning to an absent field or to `null`.
import type { DefinitionOf, Resolver } from '../../core/definition';
import { hasFact } from '../../core/kinds';
import type { Token } from '../../core/types';
import { ignoreRejection, isObject } from '../../core/values';
import { receiversOf, takesNull } from '../../queries/receivers';
import { Comparison } from './equality';
import { isDate } from './json-data';
import { Unwritable } from './unwritable';
import type { Write, Writers, Writing } from './writing';

/**
 * Returns whether a token builds the same value from `null` as from an absent value, as `optional(String)` does. If so,
 * `null` can be written where a value cannot be left out, such as in an array.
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
  const isScalar = writers.resolver.resolve(token).definition.kind === 'scalar';
  return (value, writing) => {
    if (value === undefined) return undefined;
    // A database gives `null` for an absent value. A response keeps that `null` only if the inner token can build it.
    if (value === null && writing.mode.isResponse) {
      if (isScalar) return undefined;
      const { data, losses } = writing.measure(write, value);
      return data instanceof Unwritable || losses || isAbsent(data) ? undefined : data;
    }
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
 * Returns the writer of `withDefault`. A default need not be a value that the inner token can write, as in
 * `withDefault(Number, () => null)`. Such a default is left out of the data, so that a build applies the default again.
 */
export function defaultWriter({ token, make }: DefinitionOf<'default'>, writers: Writers): Write {
  const write = writers.of(token);
  const isAbsent = absenceTest(token, writers.resolver);

  return (value, writing) => {
    const written = writing.measure(write, value, writing.mode.countsLosses || isObject(value));
    const { data } = written;
    const failure = data instanceof Unwritable ? data : undefined;
    if (!failure && !written.losses && !isAbsent(data)) return data;

    const made = makeDefault(make, writing);
    // The last argument relaxes the comparison. If the inner token cannot have built the value, the value can only have
    // come from the default, so it is enough that the visible state matches, even if there are `#private` fields.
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

/**
 * Returns a function that tells whether `optional` and `withDefault` treat some data as absent. They do so for
 * `undefined`, and for `null` unless the inner token accepts `null`.
 */
export function absenceTest(token: Token, resolver: Resolver): (data: unknown) => boolean {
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
  // Never treat a newly created `Date` as equal. It is probably the current time, as in `() => new Date()`, so a later
  // build would get a different default even if the two dates match now.
  const override = (each: unknown): false | undefined => (isDate(each) ? false : undefined);
  return new Comparison({ trustsHiddenState, override }).equal(made, value);
}

/**
 * Returns whether the value may be an earlier result of a default that changes on each call, such as
 * `() => ({ id: randomUUID() })`. That is assumed if two calls differ, and the value has the default's class and keys.
 */
function mayBeChangingDefault(made: unknown, value: unknown, make: () => unknown, writing: Writing): boolean {
  return (
    isObject(made) &&
    isObject(value) &&
    Object.getPrototypeOf(made) === Object.getPrototypeOf(value) &&
    String(Object.keys(made)) === String(Object.keys(value)) &&
    !isSameDefault(makeDefault(make, writing)?.value, made, true)
  );
}
