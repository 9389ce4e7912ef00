// The writers of the built-in scalars and of references.
import type { Token } from '../../core/types';
import { propertyOf } from '../../core/values';
import { isId } from '../../references/reference';
import { timeOf } from '../../scalars/scalars';
import { textOf } from './json-data';
import type { Write } from './writing';

export function scalarWriter(type: Token): Write {
  if (type === String) return writeString;
  if (type === Number) return writeNumber;
  if (type === Boolean)
    return (value, writing) => (typeof value === 'boolean' ? value : writing.wrongKind('a boolean', value));
  return (value, writing) => {
    if (type === Date ? !Number.isFinite(timeOf(value)) : typeof value !== 'bigint')
      writing.wrongKind(type === Date ? 'a valid Date' : 'a bigint', value);
    return writing.mode.feedsEarlierStep ? value : textOf(value);
  };
}

const writeString: Write = (value, writing) => {
  if (typeof value === 'string') return value;
  if (value === false && writing.mode.misreadsFalse)
    writing.refuse(
      'the next step of the pipe does not read the text "false" as false. Use a codec() with encode',
    );
  return (writing.mode.followsLaterStep ? textOf(value) : undefined) ?? writing.wrongKind('a string', value);
};

const writeNumber: Write = (value, writing) => {
  if (Number.isFinite(value)) return value;
  const number = writing.mode.followsLaterStep && typeof value === 'bigint' ? Number(value) : NaN;
  return Number.isFinite(number) && BigInt(number) === value
    ? number
    : writing.wrongKind('a finite number', value);
};

export const writeRef: Write = (value, writing) => {
  const id = propertyOf(value, 'id');
  return isId(id) ? id : writing.wrongKind('a Ref', value);
};
