import { formatInput, type Expected } from '../errors/problem';
import { adviceFor } from './advice';
import type { Context } from './context';
import type { Failure } from './outcome';
import { isText } from './place';

/** Returns the failure for an input of the wrong type. `what` describes the expected type, such as "a string". */
export function wrongType(
  context: Context,
  expected: Expected,
  what: string,
  input: unknown,
  hint = '',
): Failure {
  if (Array.isArray(input) && input.length > 1 && expected !== 'object' && isText(context))
    return context.refuse({ reason: 'repeated' }, `expected ${what}, got several values`);
  const fix = adviceFor(input, context) ?? hint;
  return context.refuse(
    { reason: 'type', expected, input },
    `expected ${what}, got ${formatInput(input, context.messageSettings)}${fix && `. ${fix}`}`,
  );
}
