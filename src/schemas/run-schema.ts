import { nameOf } from '../core/inspect';
import type { Schema, SchemaResult } from '../core/types';
import { isThenable, propertyOf } from '../core/values';
import { AsyncBuild } from '../engine/async/async-build';
import { Callee } from '../engine/call';
import type { Context } from '../engine/context';
import { andThen } from '../engine/outcome';
import { REPLACED } from '../engine/place';
import type { Run } from '../engine/plan';
import { schemaFailure } from './schema-issues';
import { zodValidator } from './zod';

export function runSchema(schema: Schema): Run {
  const label = `the ${nameOf(schema)}`;
  const callee = new Callee(label);
  const validate = zodValidator(schema) ?? ((input: unknown): unknown => schema['~standard'].validate(input));

  function outcomeOf(result: SchemaResult<unknown>, input: unknown, context: Context): unknown {
    try {
      return result.issues ? schemaFailure(result.issues, label, input, context) : result.value;
    } catch (thrown) {
      return callee.rejected(thrown, context);
    }
  }

  return (input, context) => {
    try {
      const result = validate(input, context.shared instanceof AsyncBuild);
      if (!isThenable(result)) return outcomeOf(result as SchemaResult<unknown>, input, context);
      return andThen(callee.returned(result, context), (settled) => outcomeOf(settled, input, context));
    } catch (thrown) {
      return callee.rejected(thrown, context);
    }
  };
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
