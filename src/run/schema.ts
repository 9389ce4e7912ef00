import { issue } from '../errors/issues';
import { printable } from '../errors/text';
import { callback } from './call';
import type { Run } from './context';
import { andThen } from './outcome';
import { nameOf } from '../tokens/inspect';
import type { Path, Schema, SchemaIssue, SchemaResult } from '../tokens/types';

export function runSchema(schema: Schema): Run {
  const label = `the ${nameOf(schema)}`;
  const validate = callback(label, (input) => schema['~standard'].validate(input));
  return (input, context) =>
    andThen(validate(input, context), (result: SchemaResult<unknown>) => {
      try {
        if (!result.issues) return result.value;
        if (!result.issues.length) return context.fail('INVALID_INPUT', `${label} refused the input`);
        return context.report(
          result.issues.map((each) => ({
            ...issue('INVALID_INPUT', printable(each.message)),
            path: pathOf(each),
          })),
        );
      } catch (thrown) {
        return context.caught(thrown, label);
      }
    });
}

/** Runs the schema first, and gives `run` its output. */
export function afterSchema(schema: Schema, run: Run): Run {
  const check = runSchema(schema);
  return (input, context) =>
    andThen(check(input, context), (valid) => run(valid, context.inside(undefined, valid)));
}

function pathOf({ path = [] }: SchemaIssue): Path {
  return Array.from(path, (step) => {
    const key = typeof step === 'object' ? step.key : step;
    return typeof key === 'number' ? key : String(key);
  });
}
