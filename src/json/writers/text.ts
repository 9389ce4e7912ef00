// The writer of `fromText(token)`. It writes the same JSON as `token`, because `fromText` accepts that JSON too. The
// one exception is `""`, which `fromText` reads as absent. So a value is refused if that would change what its data
// builds.
import type { DefinitionOf } from '../../core/definition';
import { inMode } from './conversions';
import { copyOf } from './schema-runner';
import { readsSameValue } from './shared-fields';
import type { Write, Writers } from './writing';

export function textWriter({ token }: DefinitionOf<'text'>, writers: Writers): Write {
  const write = writers.of(token);
  const writeInside = inMode({ isInsideText: true }, write);
  return (value, writing) => {
    // The outermost `fromText` checks all the data, so that a recursive token does not check each level again.
    if (writing.mode.isInsideText) return write(value, writing);
    const data = writeInside(value, writing);
    const emptyTexts: unknown[] = [];
    const asRead = copyOf(data, (leaf) => (leaf === '' && emptyTexts.push(leaf) ? undefined : leaf));
    if (emptyTexts.length && !readsSameValue(token, data, asRead, writers.resolver, writing))
      writing.refuse(
        'the data has an empty text, which fromText() reads as absent. Write the value with the token inside fromText()',
      );
    return data;
  };
}
