// From a schema library's issues to ours.
import type { Path, SchemaIssue } from '../core/types';
import { isObject, propertyOf } from '../core/values';
import type { Context } from '../engine/context';
import { valueAt } from '../engine/input-access';
import type { Failure } from '../engine/outcome';
import { MAX_ISSUES } from '../errors/build-error';
import { withUserMessage } from '../errors/problem';
import { printable, quote, typeText } from '../errors/text';
import { timeOf } from '../scalars/scalars';

/** The failure for what a schema says of `input`. `label` is what messages call the schema. */
export function schemaFailure(
  issues: readonly SchemaIssue[],
  label: string,
  input: unknown,
  context: Context,
): Failure {
  const { messageSettings } = context;
  const fixed = `${label} refused the input`;
  return context.failure(
    (issues.length ? issues.slice(0, MAX_ISSUES) : [{ message: fixed }]).map((each) => {
      const steps = stepsOfIssue(each);
      let message = textOfIssue(each) ?? fixed;
      if (!messageSettings.quoteInput) {
        const value = valueAt(input, steps);
        // A library may have changed the value before it refused it. valibot and arktype keep that form.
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

// Not every library keeps to the standard's types: yup lets a message be any value, and a path be null.
function textOfIssue(schemaIssue: unknown): string | undefined {
  const message = propertyOf(schemaIssue, 'message');
  try {
    return typeof message === 'string' ? message : JSON.stringify(message);
  } catch {
    return undefined;
  }
}

function stepsOfIssue(schemaIssue: unknown): Path {
  const path = propertyOf(schemaIssue, 'path') ?? [];
  if (Array.isArray(path) && !path.length) return [];
  // The spread makes a plain array of arktype's own kind.
  return (Array.isArray(path) ? [...(path as unknown[])] : [path]).map((step) => {
    const key = typeof step === 'object' ? propertyOf(step, 'key') : step;
    if (typeof key === 'number' || typeof key === 'string') return key;
    return typeof key === 'symbol' ? String(key) : quote(key);
  });
}

/** A library may cut a long value, so its start is enough to show that it is quoted. */
const START = 12;
/** An object with more pieces than this is taken to be quoted. */
const MAX_PIECES = 1_000;

/** Whether a message holds any text or number that is in these values. */
function quotesAny(message: string, values: readonly unknown[]): boolean {
  const lower = message.toLowerCase();
  const words = new Set(lower.split(/[^\p{L}\p{N}]+/u));
  const pieces = new Set(values);
  // A Set's iterator also visits what is added on the way.
  for (const piece of pieces) {
    if (isObject(piece)) {
      const inner = timeOf(piece) === undefined ? Object.values(piece) : [(piece as Date).getUTCFullYear()];
      if (pieces.size + inner.length > MAX_PIECES) return true;
      for (const each of inner) pieces.add(each);
    } else if (typeof piece === 'string' || typeof piece === 'number' || typeof piece === 'bigint') {
      const text = String(piece).trim().slice(0, START).toLowerCase();
      // A short word is inside many longer ones.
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
