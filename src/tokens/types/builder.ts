import type { BuildContext } from '../../core/factory';
import type { At, InputOf, OutputOf, Path, Schema, Token } from '../../core/types';
import type { AsyncOptions } from '../../engine/options';

/**
 * A recipe for an aggregate. Each step gives one part and returns a new builder. Once no required part is
 * left, it can `build`, and it is a token.
 *
 * @typeParam Left - The names of the parts not yet given.
 * @typeParam T - The aggregate.
 * @typeParam I - The input, as the steps see it.
 * @typeParam Parts - The object that the target takes.
 * @typeParam Raw - The input of the build, which differs from `I` once a schema runs first.
 */
export interface Builder<Left extends keyof Parts, T, I, Parts, Raw = I> {
  /** What messages and diagrams call it. */
  readonly name: string;
  /** Carries the two types for the compiler. It is absent at run time. */
  readonly '~key': OnceComplete<Parts, Left, (input: Raw) => T>;

  /** Sets the input type. After the first part it can only be narrowed. */
  from<J extends ([keyof Parts] extends [Left] ? unknown : I)>(): Builder<Left, T, J, Parts>;

  /** Runs a Standard Schema first, and gives the steps its output. */
  from<J extends ([keyof Parts] extends [Left] ? unknown : I)>(
    schema: Schema<J>,
  ): Builder<Left, T, J, Parts, unknown>;

  /** The part is this value, in every build. */
  with<N extends Left & string>(
    name: N,
    value: Parts[N] | Part<N>,
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** The part is the result of a function of the input. */
  compute<N extends Left & string>(
    name: N,
    compute: (input: I, context: BuildContext) => Parts[N] | PromiseLike<Parts[N]> | Part<N>,
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** The part is built from the whole input. */
  part<N extends Left & string, K extends Token>(
    name: N,
    token: K & Builds<K, N, Parts[N]> & (unknown extends I ? unknown : Fits<I, N, InputOf<K>>),
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** The part is built from what `select` returns. */
  part<N extends Left & string, K extends Token>(
    name: N,
    token: K & Builds<K, N, Parts[N]>,
    select: (input: I) => InputOf<K> | Part<N>,
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** The part is built from `input[source ?? name]`, or copied if there is no token. `source` may be several steps. */
  field<N extends Left & string, K extends Token | undefined = undefined, const S extends At = N>(
    name: N & Reads<I, NoInfer<S>, N, NoInfer<K> extends Token ? InputOf<K> : Parts[N]>,
    token?: K & (K extends Token ? Builds<K, N, Parts[N]> : unknown),
    source?: S,
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** Builds with the central registry. */
  readonly build: OnceComplete<
    Parts,
    Left,
    (...input: undefined extends Raw ? [input?: Raw] : [input: Raw]) => T
  >;

  /** Builds with the central registry, and awaits async parts side by side. */
  readonly buildAsync: OnceComplete<
    Parts,
    Left,
    (
      ...input: undefined extends Raw
        ? [input?: Raw, options?: AsyncOptions]
        : [input: Raw, options?: AsyncOptions]
    ) => Promise<T>
  >;
}

export type PartsOf<F> = F extends (new (parts: infer P) => unknown) | ((parts: infer P) => unknown)
  ? NonNullable<P>
  : never;

export type ProductOf<F> = F extends new (...parts: never) => infer T
  ? T
  : F extends (...parts: never) => infer T
    ? Awaited<T>
    : never;

export type TakesAnObject<F> = F &
  ([F] extends [(new (parts: never) => unknown) | ((parts: never) => unknown)]
    ? PartsOf<F> extends object
      ? unknown
      : UseConstruct
    : UseConstruct);

interface UseConstruct {
  'the target must take one object of parts. For positional parameters, use construct() or @builtFrom': true;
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
type Reads<I, Source, Name, Needed> = unknown extends I
  ? unknown
  : Source extends Path
    ? ReadsPath<I, Source, Name, Needed>
    : [KeyIn<I, Source>] extends [never]
      ? PartReadsAbsentField<Name, Source>
      : Fits<I[KeyIn<I, Source>], Name, Needed>;

// A step that may be absent or null on the way makes the value `undefined`, which is what `Gap` collects.
type ReadsPath<I, Steps, Name, Needed, Gap = never> = unknown extends I
  ? unknown
  : Steps extends readonly [infer Step, ...infer Rest]
    ? [KeyIn<NonNullable<I>, Step>] extends [never]
      ? PartReadsAbsentField<Name, Step>
      : ReadsPath<NonNullable<I>[KeyIn<NonNullable<I>, Step>], Rest, Name, Needed, Gap | GapIn<I>>
    : Steps extends readonly []
      ? Fits<I | Gap, Name, Needed>
      : unknown;

type GapIn<I> = I extends null | undefined ? undefined : never;

type KeyIn<I, Step> = Step extends keyof I ? Step : Step extends number ? `${Step}` & keyof I : never;
