import type { OutputOf, Token } from '../../core/types';

/** The product types of the tokens, as a tuple in the same order. */
export type OutputsOf<Tokens> = { -readonly [Index in keyof Tokens]: OutputOf<Tokens[Index]> };

type ParametersOf<F> = F extends new (...args: infer P) => unknown
  ? P
  : F extends (...args: infer P) => unknown
    ? P
    : never;

/**
 * Evaluates to `Fine` if the tokens' products can be passed to `F` as arguments. Otherwise it evaluates to a type that
 * no value matches, and whose name explains the mismatch in the compiler error.
 */
export type IfArgumentsFit<F, Tokens extends readonly Token[], Fine> = unknown extends F
  ? Fine // The compiler has not yet inferred the type of an arrow function.
  : [ParametersOf<F>] extends [never]
    ? NeedsAPublicConstructor
    : OutputsOf<Tokens> extends ParametersOf<F>
      ? Fine
      : number extends Tokens['length']
        ? { readonly 'an array of tokens that is kept in a variable needs as const': never }
        : FirstMisfit<ParametersOf<F>, OutputsOf<Tokens>>;

type FirstMisfit<Needed extends unknown[], Given> = Given extends [infer Argument, ...infer Others]
  ? Needed extends []
    ? SurplusArguments<Given>
    : Needed extends [unknown?, ...infer Rest]
      ? [Argument] extends [Needed[0]]
        ? FirstMisfit<Rest, Others>
        : ParameterNeeds<FirstOf<Needed, Rest>, Argument>
      : never
  : MissingArguments<Needed>;

// Evaluates to the first parameter as a one-element tuple, such as `[name: string]`, for use in a compiler error.
// Removing the other parameters (`Rest`) from the end keeps the label `name`, which `Needed[0]` would lose. That works
// only if both tuples have a fixed length, so `[Needed[0]]` is the fallback.
type FirstOf<Needed extends unknown[], Rest extends unknown[]> =
  Required<Needed> extends [...infer First, ...Required<Rest>]
    ? First extends [unknown]
      ? First
      : [Needed[0]]
    : [Needed[0]];

interface ParameterNeeds<Parameter, Given> {
  readonly '~needs': [Parameter, Given];
}
interface MissingArguments<Parameters> {
  readonly '~missing': Parameters;
}
interface SurplusArguments<Given> {
  readonly '~surplus': Given;
}
interface NeedsAPublicConstructor {
  readonly '~constructor': never;
}
