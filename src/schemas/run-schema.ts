import { nameOf } from '../core/inspect';
import type { At, Schema, SchemaResult } from '../core/types';
import { isThenable, propertyOf } from '../core/values';
import { AsyncBuild } from '../engine/async/async-build';
import { Callee } from '../engine/call';
import type { Context } from '../engine/context';
import { NOT_BUILT } from '../engine/dry-run';
import { andThen, Failure, whenSettled } from '../engine/outcome';
import { REPLACED } from '../engine/place';
import type { Plan, Run } from '../engine/plan';
import { schemaFailure } from './schema-issues';
import { zod4RunnerOf, zodValidator, type Payload, type Validate, type Zod4Runner } from './zod';

/** The plan that builds a value by running a Standard Schema, such as a zod or valibot schema, on the input. */
export class SchemaPlan implements Plan {
  readonly callee: Callee;
  /** Set for a schema of zod 4. */
  readonly zod: Zod4Runner | undefined;
  private readonly validate: Validate;
  private readonly callsFactories: boolean;

  constructor(schema: Schema) {
    this.callee = new Callee(`the ${nameOf(schema)}`);
    this.zod = zod4RunnerOf(schema);
    this.validate = validatorOf(schema);
    this.callsFactories = callsFactories(schema);
  }

  run(input: unknown, context: Context): unknown {
    if (this.callsFactories && context.scope.planner.isDryRun) return NOT_BUILT;
    try {
      const result = this.validate(input, context.shared instanceof AsyncBuild);
      if (!isThenable(result)) return this.outcomeOf(result, input, context);
      return andThen(this.callee.returned(result, context), (settled) =>
        this.outcomeOf(settled, input, context),
      );
    } catch (thrown) {
      return this.callee.rejected(thrown, context);
    }
  }

  /**
   * A faster equivalent of `parent.part(this, input, at)`, for a field whose token is a zod 4 schema with no callbacks,
   * such as `z.string().min(1)`. It allocates the field's context and a Standard Schema result only if validation
   * fails.
   */
  runZodField(zod: Zod4Runner, input: unknown, parent: Context, at: At): unknown {
    try {
      const payload = zod.internals.run({ value: input, issues: [] }, { async: false }) as Payload;
      if (payload.issues.length === 0) return payload.value;
      return this.outcomeOf(zod.resultOf(payload), input, parent.inside(at, input));
    } catch (thrown) {
      return this.callee.rejected(thrown, parent.inside(at, input));
    }
  }

  /** Converts a Standard Schema result to the validated value, or to a `Failure` if the result has issues. */
  outcomeOf(settled: unknown, input: unknown, context: Context): unknown {
    const result = settled as SchemaResult<unknown>;
    try {
      return result.issues ? schemaFailure(result.issues, this.callee.label, input, context) : result.value;
    } catch (thrown) {
      return this.callee.rejected(thrown, context);
    }
  }
}

/**
 * Returns the source that `compile/` generates in place of `SchemaPlan.runZodField`, or `undefined` unless the plan is
 * for a zod 4 schema with no callbacks. `context` is an expression that creates a context, and the generated code
 * evaluates it only if validation fails.
 */
export function zodFieldCode(
  code: { member<T>(owner: T, name: keyof T & string): string },
  plan: SchemaPlan,
  context: string,
): string | undefined {
  const { zod } = plan;
  if (zod?.hasCallbacks !== false) return undefined;
  return `try {
      const payload = ${code.member(zod.internals, 'run')}({ value, issues: [] }, { async: false });
      outcome = payload.issues.length === 0 ? payload.value
        : ${code.member(plan, 'outcomeOf')}(${code.member(zod, 'resultOf')}(payload), value, ${context});
    } catch (thrown) {
      outcome = ${code.member(plan.callee, 'rejected')}(thrown, ${context});
    }`;
}

/** Returns whether the schema comes from this library's `schemaFor`, and so builds a token. */
function callsFactories(schema: Schema): boolean {
  return schema['~standard'].vendor === 'factory-registry';
}

/** Returns the function that runs a schema once. */
export function validatorOf(schema: Schema): Validate {
  return zodValidator(schema) ?? ((input) => schema['~standard'].validate(input));
}

/**
 * Runs a schema outside of a build, and returns `{ value }` with its output. Returns `undefined` if the schema refuses
 * the value or is async. Also returns `undefined` for a schema from this library's `schemaFor`, without running it,
 * because that would call the user's factories.
 */
export function resultFor(schema: Schema, value: unknown): { readonly value: unknown } | undefined {
  if (callsFactories(schema)) return undefined;
  try {
    const result = validatorOf(schema)(value);
    if (!isThenable(result))
      return propertyOf(result, 'issues') ? undefined : { value: propertyOf(result, 'value') };
    Promise.resolve(result).catch(() => undefined);
  } catch {
    // A schema that throws has refused the value.
  }
  return undefined;
}

/**
 * Returns a function that runs the plan of a schema, and then calls `run` with the schema's output. `explain` may rewrite
 * the schema's failure.
 */
export function afterSchema(
  check: Plan,
  run: Run,
  explain?: (failure: Failure, context: Context) => Failure,
): Run {
  return (input, context) =>
    whenSettled(check.run(input, context), (valid) => {
      if (!(valid instanceof Failure)) return run(valid, context.inside(REPLACED, valid));
      return explain && !context.state.stopped
        ? explain(valid.withoutProduct, context)
        : valid.withoutProduct;
    });
}
