import { tokenOfStep, type PipeStep } from '../core/definition';
import { isSchema, nameOf, needsNew } from '../core/inspect';
import type { InputOf, Key, OutputOf, Schema, Token } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import { runOf } from '../engine/lazy-plan';
import { andThen } from '../engine/outcome';
import { REPLACED } from '../engine/place';
import type { Planner, Run } from '../engine/plan';
import { assertToken, refuse } from '../errors/registration-error';
import { joinedName } from '../errors/text';
import { productContextOf, type ProductContext } from '../plans/value-source';

/** A token that builds each step from the result of the one before. A step is a token or a plain function. */
export function pipe<A extends FirstStep, B>(
  first: A,
  second: StepAfter<A, B>,
): Key<ResultOf<B>, InputOfStep<A>>;
/** The same with three steps. */
export function pipe<A extends FirstStep, B, C>(
  first: A,
  second: StepAfter<A, B>,
  third: StepAfter<B, C>,
): Key<ResultOf<C>, InputOfStep<A>>;
/** The same with four steps. */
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
  // It gets no second argument, which `parseInt` and the like would misread.
  if (!token) {
    const call = callback(`step ${index + 1} of ${name}`, (value) => plain?.(value));
    return index ? (value, context) => call(value, context.inside(REPLACED, value)) : call;
  }
  const plan = planner.planFor(token);
  if (!index) return runOf(plan);
  return (value, context) =>
    context.part(context.state.texts?.planFor(token, value, context) ?? plan, value, REPLACED);
}

/** Each step goes on at the place that the one before has read, so that its issues are there. */
function chain([step, ...others]: readonly { run: Run; productContext: ProductContext }[]): Run {
  if (!step || !others.length) return step?.run ?? ((input) => input);
  const rest = chain(others);
  return (input, context) =>
    andThen(step.run(input, context), (value) => rest(value, step.productContext(context)));
}

/** The tokens that can be called too, as `Number` and an arktype schema can, are among these. */
type SureToken =
  Key<unknown, never> | Schema | (abstract new (...args: never) => unknown) | BigIntConstructor;

// A method's parameter is bivariant: it is `unknown` when left out, and may be declared as anything.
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

/** The step `Next`, if it takes what `Before` gives. The second type gives an arrow function its parameter. */
type StepAfter<Before, Next> =
  IfItTakes<ResultOf<Before>, Next> | (unknown extends Next ? (value: ResultOf<Before>) => unknown : never);

// A result that is `unknown` is unchecked, as such an input is everywhere.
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
