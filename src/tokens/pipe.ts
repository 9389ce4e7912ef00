import { tokenOfStep, type PipeStep } from '../core/definition';
import { isSchema, nameOf, needsNew } from '../core/inspect';
import type { InputOf, Key, OutputOf, Schema, Token } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import { SKIP } from '../engine/dry-run';
import { runOf } from '../engine/lazy-plan';
import { andThen } from '../engine/outcome';
import { REPLACED } from '../engine/place';
import type { Planner, Run } from '../engine/plan';
import { assertToken, refuse } from '../errors/registration-error';
import { joinedName } from '../errors/text';
import { productContextOf, type ProductContext } from '../plans/value-source';

/**
 * Returns a token that runs two steps in order. The second step receives the result of the first. A step is a token or
 * a plain function.
 *
 * A function receives only the value. A step that needs the context can be a `key(name, fn)`.
 */
export function pipe<A extends FirstStep, B>(
  first: A,
  second: StepAfter<A, B>,
): Key<ResultOf<B>, InputOfStep<A>>;
/** Returns a token that runs three steps in order. Each step receives the result of the previous step. */
export function pipe<A extends FirstStep, B, C>(
  first: A,
  second: StepAfter<A, B>,
  third: StepAfter<B, C>,
): Key<ResultOf<C>, InputOfStep<A>>;
/** Returns a token that runs four steps in order. Each step receives the result of the previous step. */
export function pipe<A extends FirstStep, B, C, D>(
  first: A,
  second: StepAfter<A, B>,
  third: StepAfter<B, C>,
  fourth: StepAfter<C, D>,
): Key<ResultOf<D>, InputOfStep<A>>;
export function pipe(...given: unknown[]): unknown {
  if (given.length < 2) refuse('Cannot make a pipe', 'it needs at least two steps');
  const steps = given.map((step, index): PipeStep => {
    if (isPlainFunction(step)) return { plain: step };
    assertToken(step, `Cannot make a pipe with step ${index + 1}`, 'pipe');
    return { token: step };
  });
  const name = joinedName(
    steps.map(({ token, plain }) => (plain ? plain.name || 'a function' : nameOf(token))),
    ' → ',
  );
  return new Composite(name, { kind: 'pipe', steps }, (planner) =>
    chain(
      steps.map((step, index) => ({
        run: runStep(step, index, name, planner),
        productContext: productContextOf(tokenOfStep(step, planner), planner),
      })),
    ),
  );
}

function isPlainFunction(step: unknown): step is (value: unknown) => unknown {
  return typeof step === 'function' && !needsNew(step) && !isSchema(step);
}

function runStep(step: PipeStep, index: number, name: string, planner: Planner): Run {
  const token = tokenOfStep(step, planner);
  const { plain } = step;
  // A plain function is not passed the context, because a function such as `parseInt` would misread a second argument.
  if (!token) {
    if (planner.isDryRun) return runOf(SKIP);
    const call = callback(`step ${index + 1} of ${name}`, (value) => plain?.(value));
    return index ? (value, context) => call(value, context.inside(REPLACED, value)) : call;
  }
  const plan = planner.planFor(token);
  if (!index) return runOf(plan);
  return (value, context) =>
    context.part(context.state.texts?.planFor(token, value, context) ?? plan, value, REPLACED);
}

/**
 * Combines the steps into one function that runs them in order. If a step reads a field, later steps report their
 * issues at that field: in `pipe(field('age', Number), check)`, an issue from `check` has the path `age`.
 */
function chain([step, ...others]: readonly { run: Run; productContext: ProductContext }[]): Run {
  if (!step || !others.length) return step?.run ?? ((input) => input);
  const rest = chain(others);
  return (input, context) =>
    andThen(step.run(input, context), (value) => rest(value, step.productContext(context)));
}

/**
 * The types of the steps that are always tokens. Some of them can also be called like a plain function, such as
 * `Number` or an arktype schema, so the types below test for `SureToken` before they test for a function.
 */
type SureToken =
  Key<unknown, never> | Schema | (abstract new (...args: never) => unknown) | BigIntConstructor;

// Declared as a method, because TypeScript checks a method's parameters loosely (bivariantly). The user's function may
// then annotate `value` with any type. With no annotation, `value` is `unknown`.
type FunctionOfUnknown = { step(value: unknown): unknown }['step'];

type FirstStep = Token | FunctionOfUnknown;

type ResultOf<Step> = Step extends SureToken
  ? OutputOf<Step>
  : Step extends (value: never) => infer Result
    ? Awaited<Result>
    : OutputOf<Step>;

type InputOfStep<Step> = Step extends SureToken
  ? InputOf<Step>
  : Step extends (value: infer Input) => unknown
    ? Input
    : InputOf<Step>;

/**
 * Evaluates to the step `Next` if that step accepts the result of the step `Before`. The second member of the union
 * lets the compiler infer the parameter type of an arrow function.
 */
type StepAfter<Before, Next> =
  IfItTakes<ResultOf<Before>, Next> | (unknown extends Next ? (value: ResultOf<Before>) => unknown : never);

// Evaluates to `Next` if that step accepts a value of type `Given`. If `Given` is `unknown`, the compiler has nothing
// to compare, so every step is allowed.
type IfItTakes<Given, Next> = [Next] extends [Token]
  ? unknown extends Given
    ? Next
    : [Given] extends [InputOfStep<Next>]
      ? Next
      : StepNeeds<InputOfStep<Next>, Given>
  : Token;

interface StepNeeds<Needed, Given> {
  readonly '~needs': [Needed, Given];
}
