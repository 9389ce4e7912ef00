import { isSchema, nameOf, needsNew } from '../core/inspect';
import type { At, Key, Token } from '../core/types';
import { ignoreRejection } from '../core/values';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import { SKIP } from '../engine/dry-run';
import { fieldAt } from '../engine/input-access';
import { LazyPlan, runOf } from '../engine/lazy-plan';
import type { AsyncOptions } from '../engine/options';
import { NOT_INPUT } from '../engine/place';
import type { Plan, Planner, Run } from '../engine/plan';
import { expected } from '../errors/messages';
import { assertFunction, assertToken, refuse } from '../errors/registration-error';
import { quote } from '../errors/text';
import { Aggregate, targetFor } from '../plans/aggregate';
import { FieldPart, Part } from '../plans/aggregate-part';
import { planOfWhole } from '../plans/misplaced';
import { readerOf } from '../queries/receivers';
import { centralRegistry } from '../registry/base-registry';
import { afterSchema, SchemaPlan } from '../schemas/run-schema';
import { Recipe, type RecipeStep } from './builder-recipe';
import type { Builder, PartsOf, ProductOf, TakesAnObject } from './types/builder';

/**
 * Creates a builder for a class or a function that takes one object of parts. A part that is missing, unknown, repeated
 * or of the wrong type is a compile error. With `omitUndefined`, a part whose value is `undefined` is left out of the
 * object.
 */
export function builder<F extends (new (...parts: never) => unknown) | ((...parts: never) => unknown)>(
  target: TakesAnObject<F>,
  options?: { readonly omitUndefined?: boolean | undefined },
): Builder<
  keyof PartsOf<F>,
  ProductOf<F>,
  F extends { readonly buildInput: infer I } ? I : unknown,
  PartsOf<F>
> {
  assertFunction(target, 'Cannot make a builder', 'a class or a function');
  // The cast is needed because only the `Builder` interface tracks, in its type parameters, which parts are still
  // missing. `BuilderToken` implements the same methods without those types.
  return new BuilderToken(new Recipe(target, options?.omitUndefined, [], undefined, new Map())) as never;
}

/** The run-time implementation of the `Builder` interface. */
class BuilderToken extends Composite {
  readonly #recipe: Recipe;

  constructor(recipe: Recipe) {
    super(recipe.callable.name || 'an aggregate', recipe, (planner, builtFor) =>
      prepareBuilder(recipe, planner, builtFor),
    );
    this.#recipe = recipe;
  }

  readonly build = (input: unknown): unknown => centralRegistry().build<Key>(this, input);

  readonly buildAsync = (input: unknown, options?: AsyncOptions): Promise<unknown> =>
    centralRegistry().buildAsync<Key>(this, input, options);

  from(...given: [schema?: unknown]): BuilderToken {
    if (!given.length) return this;
    const [schema] = given;
    if (!isSchema(schema))
      refuse(`Cannot set the input of ${this.name}`, expected('a Standard Schema', schema));
    return new BuilderToken(this.#recipe.withSchema(schema));
  }

  with(name: string, value: unknown): BuilderToken {
    return this.#add(constantStep(name, value));
  }

  replace(name: string, value: unknown): BuilderToken {
    if (!this.#recipe.has(name))
      refuse(`Cannot replace the part ${quote(name)} of ${this.name}`, 'it is not given yet. Use .with()');
    return new BuilderToken(this.#recipe.withReplacedStep(constantStep(name, value)));
  }

  compute(name: string, compute: Run): BuilderToken {
    assertFunction(compute, this.#place(name));
    const computed = callback(`computing ${name}`, compute);
    const run: Run = (input, context) => computed(input, context.inside(name, input));
    return this.#add({ name, opaque: true, prepare: () => new Part({ run }) });
  }

  part(name: string, token: unknown, select?: (input: unknown) => unknown): BuilderToken {
    assertToken(token, this.#place(name));
    const prepare = (planner: Planner, recipe: Recipe): Part => {
      const plan = select ? planner.planFor(token) : planOfWhole(recipe, token, planner);
      const run: Run = (input, context) => {
        let selected: unknown;
        try {
          selected = select ? select(input) : input;
          // If `select` returns a promise, the token receives that promise as its input. A user's factory may await it,
          // but any other token is likely to refuse it. `NOT_INPUT` makes that issue blame the program instead of the
          // input.
          if (select && ignoreRejection(selected) && readerOf(token, planner)?.kind !== 'factory')
            return context.inside(NOT_INPUT, input).part(plan, selected, name);
        } catch (thrown) {
          return context.inside(name, input).caught(thrown, `selecting the input of ${name}`);
        }
        return context.part(context.state.texts?.planFor(token, selected, context) ?? plan, selected, name);
      };
      return new Part({ run });
    };
    return this.#add({ name, token, opaque: select !== undefined, prepare });
  }

  field(name: string, ...rest: [token?: unknown, source?: At]): BuilderToken {
    const [token, source = name] = rest;
    const field = fieldAt(source, this.#place(name));
    // `field(name)` may omit the token, but `field(name, undefined)` is refused: that `undefined` is probably a class
    // that has not loaded yet because of a circular import. `field(name, undefined, source)` is allowed.
    if (token !== undefined || rest.length === 1) assertToken(token, this.#place(name));
    const at = typeof source === 'object' ? [...source] : [source];
    return this.#add({ name, token, at, prepare: (planner) => new FieldPart(field, token, planner) });
  }

  #add(step: RecipeStep): BuilderToken {
    if (this.#recipe.has(step.name))
      refuse(this.#place(step.name), 'it is already given. To give it another value, use .replace()');
    return new BuilderToken(this.#recipe.withStep(step));
  }

  #place(name: string): string {
    return `Cannot add the part ${quote(name)} to ${this.name}`;
  }
}

function constantStep(name: string, value: unknown): RecipeStep {
  return { name, prepare: () => new Part({ run: () => value }) };
}

function prepareBuilder(recipe: Recipe, planner: Planner, builtFor: Token): Run | Plan {
  const { callable, omitUndefined, schemas, steps } = recipe;
  const aggregate = new Aggregate(
    steps.map((step) => (planner.isDryRun && step.opaque ? new Part(SKIP) : step.prepare(planner, recipe))),
    targetFor(planner, {
      callable,
      isClass: needsNew(callable),
      omits: omitUndefined ? { value: undefined } : undefined,
      names: steps.map(({ name }) => name),
    }),
    `assembling ${callable.name || nameOf(builtFor)}`,
  );
  return schemas.reduceRight<Run | Plan>(
    (inner, schema) => afterSchema(new SchemaPlan(schema), runOf(new LazyPlan(() => inner))),
    aggregate,
  );
}
