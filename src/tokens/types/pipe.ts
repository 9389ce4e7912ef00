import type { InputOf, Key, OutputOf, Schema, Token } from '../../core/types';

/** The tokens that can be called too, as `Number` and an arktype schema can, are among these. */
type SureToken =
  Key<unknown, never> | Schema | (abstract new (...args: never) => unknown) | BigIntConstructor;

// A method's parameter is bivariant: it is `unknown` when left out, and may be declared as anything.
type FunctionOfUnknown = { step(value: unknown): unknown }['step'];

export type FirstStep = Token | FunctionOfUnknown;

export type ResultOf<Step> = Step extends SureToken
  ? OutputOf<Step>
  : Step extends (value: never) => infer Result
    ? Awaited<Result>
    : OutputOf<Step>;

export type InputOfStep<Step> = Step extends SureToken
  ? InputOf<Step>
  : Step extends (value: infer Input) => unknown
    ? Input
    : InputOf<Step>;

/** The step `Next`, if it takes what `Before` gives. The second type gives an arrow function its parameter. */
export type StepAfter<Before, Next> =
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
