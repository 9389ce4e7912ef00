import type { AsyncOptions } from '../run/options';
import type { BuildContext } from '../tokens/factory';
import type { InputOf, OutputOf, Token } from '../tokens/types';

/**
 * A recipe for an aggregate. Each step gives one part and returns a new builder. Once no required part is
 * left, it can `build`, and it is a token.
 *
 * @typeParam Left - The names of the parts not yet given.
 * @typeParam T - The aggregate.
 * @typeParam I - The input.
 * @typeParam Parts - The object that the target takes.
 */
export interface Builder<Left extends keyof Parts, T, I, Parts> {
  /** What messages and diagrams call it. */
  readonly name: string;
  /** Carries the two types for the compiler. It is absent at run time. */
  readonly '~key': OnceComplete<Parts, Left, (input: I) => T>;

  /** Sets the input type. After the first part it can only be narrowed. */
  from<J extends ([keyof Parts] extends [Left] ? unknown : I)>(): Builder<Left, T, J, Parts>;

  /** The part is this value, in every build. */
  with<N extends Left & string>(name: N, value: Parts[N] | Part<N>): Builder<Exclude<Left, N>, T, I, Parts>;

  /** The part is the result of a function of the input. */
  compute<N extends Left & string>(
    name: N,
    compute: (input: I, context: BuildContext) => Parts[N] | PromiseLike<Parts[N]> | Part<N>,
  ): Builder<Exclude<Left, N>, T, I, Parts>;

  /** The part is built from the whole input. */
  part<N extends Left & string, K extends Token>(
    name: N,
    token: K & Builds<K, N, Parts[N]> & (unknown extends I ? unknown : Fits<I, N, InputOf<K>>),
  ): Builder<Exclude<Left, N>, T, I, Parts>;

  /** The part is built from what `select` returns. */
  part<N extends Left & string, K extends Token>(
    name: N,
    token: K & Builds<K, N, Parts[N]>,
    select: (input: I) => InputOf<K> | Part<N>,
  ): Builder<Exclude<Left, N>, T, I, Parts>;

  /** The part is built from `input[source ?? name]`, or copied from there if there is no token. */
  field<N extends Left & string, K extends Token | undefined = undefined, S extends string | number = N>(
    name: N & Reads<I, NoInfer<S>, N, NoInfer<K> extends Token ? InputOf<K> : Parts[N]>,
    token?: K & (K extends Token ? Builds<K, N, Parts[N]> : unknown),
    source?: S,
  ): Builder<Exclude<Left, N>, T, I, Parts>;

  /** Builds with the central registry. */
  readonly build: OnceComplete<Parts, Left, (...input: undefined extends I ? [input?: I] : [input: I]) => T>;

  /** Builds with the central registry, and awaits async parts side by side. */
  readonly buildAsync: OnceComplete<
    Parts,
    Left,
    (
      ...input: undefined extends I ? [input?: I, options?: AsyncOptions] : [input: I, options?: AsyncOptions]
    ) => Promise<T>
  >;
}

// No value has one of these types. They put the name of the part into the compiler's message.
interface Part<Name> {
  readonly '~part': Name;
}
interface MissingParts<Names> {
  readonly '~missing': Names;
}
interface PartNeeds<Name, Needed, Given> {
  readonly '~needs': [Name, Needed, Given];
}
interface PartReadsAbsentField<Name, Field> {
  readonly '~absent': [Name, Field];
}

type OnceComplete<Parts, Left extends keyof Parts, Ready> = [RequiredAmong<Parts, Left>] extends [never]
  ? Ready
  : MissingParts<RequiredAmong<Parts, Left>>;

type RequiredAmong<Parts, Names extends keyof Parts> = Names extends unknown
  ? string extends Names
    ? never
    : Partial<Pick<Parts, Names>> extends Pick<Parts, Names>
      ? never
      : Names
  : never;

type Fits<Given, Name, Needed> = [Given] extends [Needed] ? unknown : PartNeeds<Name, Needed, Given>;

type Builds<K, Name, Needed> = Fits<OutputOf<K>, Name, Needed>;

// An input that is `unknown` is unchecked, here as in a factory.
type Reads<I, Field, Name, Needed> = unknown extends I
  ? unknown
  : Field extends keyof I
    ? Fits<I[Field], Name, Needed>
    : Field extends number
      ? `${Field}` extends keyof I
        ? Fits<I[`${Field}`], Name, Needed>
        : PartReadsAbsentField<Name, Field>
      : PartReadsAbsentField<Name, Field>;
