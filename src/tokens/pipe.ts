import { provenByToken } from '../core/casts';
import { isClass, isSchema, nameOf, needsNew } from '../core/inspect';
import type { Key, Token } from '../core/types';
import { callback } from '../engine/call';
import { Composite } from '../engine/composite';
import { runOf } from '../engine/lazy-plan';
import { andThen } from '../engine/outcome';
import type { Planner, Run } from '../engine/plan';
import { assertToken, refuse } from '../errors/registration-error';
import type { FirstStep, InputOfStep, ResultOf, StepAfter } from './types/pipe';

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
  const steps = given.map((step, index): Step => {
    // A class that was compiled to a `function` looks plain, until it turns out to be registered.
    if (typeof step === 'function' && !needsNew(step) && !isSchema(step))
      return { name: step.name || 'a function', plain: provenByToken(step) };
    assertToken(step, `Cannot make a pipe with step ${index + 1}`);
    return { name: nameOf(step), token: step };
  });
  const name = steps.map((step) => step.name).join(' → ');
  const firstSchema = steps.findIndex(({ token }) => isSchema(token));
  const uses = steps.flatMap(({ token }, index) =>
    token ? [{ token, checked: firstSchema >= 0 && index > firstSchema }] : [],
  );
  return new Composite(name, { uses, passesTo: steps[0]?.token }, (planner) =>
    steps.map((step, index) => runStep(step, index, name, planner)).reduce(chain),
  );
}

interface Step {
  readonly name: string;
  readonly token?: Token;
  readonly plain?: (value: unknown) => unknown;
}

function runStep({ token, plain }: Step, index: number, name: string, planner: Planner): Run {
  // It gets no second argument, which `parseInt` and the like would misread.
  if (plain && !(isClass(plain) && planner.isRegistered(plain)))
    return callback(`step ${index + 1} of ${name}`, (value) => plain(value));
  const plan = planner.planFor(token ?? plain);
  return index ? (value, context) => context.part(plan, value) : runOf(plan);
}

function chain(before: Run, next: Run): Run {
  return (input, context) => andThen(before(input, context), (value) => next(value, context));
}
