import { fault, faultOfAll } from '../errors/fault';
import { printable } from '../errors/text';
import { nameOf } from '../tokens/inspect';
import { andThen, planOf, type Plan } from '../tokens/plan';
import type { Path, Schema, SchemaIssue } from '../tokens/types';

export function schemaPlan(schema: Schema): Plan {
  return planOf(`the ${nameOf(schema)}`, (input) =>
    andThen(schema['~standard'].validate(input), (result) => {
      if (!result.issues) return result.value;
      const issues = result.issues.map(
        (issue) =>
          ({ code: 'INVALID_INPUT', path: pathOf(issue), message: printable(issue.message) }) as const,
      );
      throw faultOfAll(issues) ?? fault('INVALID_INPUT', `the ${nameOf(schema)} refused the input`);
    }),
  );
}

/** Runs the schema first, and gives the factory its output. */
export function withSchema(schema: Schema, plan: Plan): Plan {
  const check = schemaPlan(schema);
  return {
    ...plan,
    factory: {
      build: (input, runner) => andThen(runner.call(check, input), (valid) => runner.call(plan, valid)),
    },
  };
}

function pathOf({ path = [] }: SchemaIssue): Path {
  return Array.from(path, (step) => {
    const key = typeof step === 'object' ? step.key : step;
    return typeof key === 'number' ? key : String(key);
  });
}
