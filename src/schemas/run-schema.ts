import { nameOf } from '../core/inspect';
import type { Path, Schema, SchemaResult } from '../core/types';
import { isThenable, propertyOf } from '../core/values';
import { AsyncBuild } from '../engine/async/async-build';
import { callback } from '../engine/call';
import { andThen } from '../engine/outcome';
import { REPLACED } from '../engine/place';
import type { Run } from '../engine/plan';
import { issue } from '../errors/issues';
import { printable, quote } from '../errors/text';
import { zodValidator } from './zod';

export function runSchema(schema: Schema): Run {
  const label = `the ${nameOf(schema)}`;
  const zod = zodValidator(schema);
  const validate = callback(label, (input, { shared }) =>
    zod ? zod(input, shared instanceof AsyncBuild) : schema['~standard'].validate(input),
  );
  return (input, context) =>
    andThen(validate(input, context), (result: SchemaResult<unknown>) => {
      try {
        if (!result.issues) return result.value;
        if (!result.issues.length) return context.fail('INVALID_INPUT', `${label} refused the input`);
        return context.report(
          result.issues.map((each) => ({
            ...issue('INVALID_INPUT', messageOf(each) ?? `${label} refused the input`),
            path: pathOf(each),
          })),
        );
      } catch (thrown) {
        return context.caught(thrown, label);
      }
    });
}

/** What a schema makes of a value, if it takes it with no wait. One of ours is not asked, since that would run factories. */
export function resultFor(schema: Schema, value: unknown): { readonly value: unknown } | undefined {
  if (schema['~standard'].vendor === 'factory-registry') return undefined;
  try {
    const result = (zodValidator(schema) ?? schema['~standard'].validate.bind(schema['~standard']))(value);
    if (!isThenable(result))
      return propertyOf(result, 'issues') ? undefined : { value: propertyOf(result, 'value') };
    Promise.resolve(result).catch(() => undefined);
  } catch {
    // To throw is to refuse.
  }
  return undefined;
}

/** Runs the schema first, and gives `run` its output. */
export function afterSchema(schema: Schema, run: Run): Run {
  const check = runSchema(schema);
  return (input, context) =>
    andThen(check(input, context), (valid) => run(valid, context.inside(REPLACED, valid)));
}

// Not every library keeps to the standard's types: yup lets a message be any value, and a path be null.
function messageOf(schemaIssue: unknown): string | undefined {
  const message = propertyOf(schemaIssue, 'message');
  if (typeof message === 'string') return printable(message);
  try {
    return printable(JSON.stringify(message));
  } catch {
    return undefined;
  }
}

function pathOf(schemaIssue: unknown): Path {
  const path = propertyOf(schemaIssue, 'path') ?? [];
  return Array.from(Array.isArray(path) ? path : [path], (step: unknown) => {
    const key = typeof step === 'object' ? propertyOf(step, 'key') : step;
    if (typeof key === 'number' || typeof key === 'string') return key;
    return typeof key === 'symbol' ? String(key) : quote(key);
  });
}
