// Converts the issues of a Standard Schema to this library's issues.
import type { Path, SchemaIssue } from '../core/types';
import { isObject, propertyOf } from '../core/values';
import type { Context } from '../engine/context';
import { valueAt } from '../engine/input-access';
import type { Failure } from '../engine/outcome';
import { MAX_ISSUES } from '../errors/build-error';
import { withUserMessage } from '../errors/problem';
import { printable, quote, typeText } from '../errors/text';
import { timeOf } from '../scalars/scalars';

/** Returns the failure for the issues that a schema found in `input`. `label` names the schema in messages. */
export function schemaFailure(
  issues: readonly SchemaIssue[],
  label: string,
  input: unknown,
  context: Context,
): Failure {
  const { messageSettings } = context;
  const genericMessage = `${label} refused the input`;
  return context.failure(
    (issues.length ? issues.slice(0, MAX_ISSUES) : [{ message: genericMessage }]).map((each) => {
      const steps = stepsOfIssue(each);
      let message = textOfIssue(each) ?? genericMessage;
      if (!messageSettings.quoteInput) {
        const value = valueAt(input, steps);
        // With `quoteInput` off, a message must not reveal the input, so replace any message that does. The message may
        // show the value after a transform, which valibot stores in the issue as `input`, and arktype as `data`.
        const forms = [value, propertyOf(each, 'input'), propertyOf(each, 'data')];
        if (quotesAny(message, forms)) message = `${label} refused ${typeText(value ?? forms.find(Boolean))}`;
      }
      const issue = each as SchemaIssue & Record<string, unknown>;
      return withUserMessage(
        {
          code: 'INVALID_INPUT',
          path: steps.length
            ? context.path.concat(context.state.texts?.sentPath(input, steps) ?? steps)
            : context.path,
          message: printable(message),
        },
        { reason: 'schema', issue },
        messageSettings,
      );
    }),
  );
}

// Not every library follows the types of Standard Schema: yup allows any value as a message, and `null` as a path.
function textOfIssue(schemaIssue: unknown): string | undefined {
  const message = propertyOf(schemaIssue, 'message');
  try {
    return typeof message === 'string' ? message : JSON.stringify(message);
  } catch {
    return undefined;
  }
}

export function stepsOfIssue(schemaIssue: unknown): Path {
  const path = propertyOf(schemaIssue, 'path') ?? [];
  if (Array.isArray(path) && !path.length) return [];
  // The spread converts arktype's subclass of `Array` to a plain array.
  return (Array.isArray(path) ? [...(path as unknown[])] : [path]).map((step) => {
    const key = typeof step === 'object' ? propertyOf(step, 'key') : step;
    if (typeof key === 'number' || typeof key === 'string') return key;
    return typeof key === 'symbol' ? String(key) : quote(key);
  });
}

/** How many leading characters of a value to search for in a message. A library may truncate a long value. */
const PREFIX_LENGTH = 12;
/**
 * Limits the cost of `quotesAny`. For an input with more nested values than this, it stops searching and assumes that
 * the message reveals the input.
 */
const MAX_SEARCHED_VALUES = 1_000;

/** Returns whether a message contains any string or number from these values, at any depth. */
function quotesAny(message: string, values: readonly unknown[]): boolean {
  const lower = message.toLowerCase();
  const words = new Set(lower.split(/[^\p{L}\p{N}]+/u));
  const searched = new Set(values);
  // A Set's iterator also visits the items that the loop adds.
  for (const value of searched) {
    if (isObject(value)) {
      const inner = timeOf(value) === undefined ? Object.values(value) : [(value as Date).getUTCFullYear()];
      if (searched.size + inner.length > MAX_SEARCHED_VALUES) return true;
      for (const each of inner) searched.add(each);
    } else if (typeof value === 'string' || typeof value === 'number' || typeof value === 'bigint') {
      const text = String(value).trim().slice(0, PREFIX_LENGTH).toLowerCase();
      // Text of up to three letters or digits must match a whole word. Otherwise the input `e` would be found in almost
      // any message.
      if (
        /^[\p{L}\p{N}]{1,3}$/u.test(text)
          ? words.has(text)
          : text && [text, JSON.stringify(text).slice(1, -1)].some((form) => lower.includes(form))
      )
        return true;
    }
  }
  return false;
}
