import type { BuildContext } from '../../core/factory';
import type { At, InputOf, OutputOf, Path, Schema, Token } from '../../core/types';
import type { AsyncOptions } from '../../engine/options';

/**
 * Describes how to build an object from named parts. Each step provides one part and returns a new builder. When every
 * required part has been provided, the builder can `build` and can be used as a token.
 *
 * @typeParam Left - The names of the parts that have not been provided yet.
 * @typeParam T - The type of the product.
 * @typeParam I - The type of the input that the steps receive.
 * @typeParam Parts - The object of parts that the target class or function takes.
 * @typeParam Raw - The type of the input that the caller passes. It differs from `I` if a schema runs first.
 */
export interface Builder<Left extends keyof Parts, T, I, Parts, Raw = I> {
  /** The name shown in messages and diagrams. */
  readonly name: string;
  /** Holds the input and product types for the compiler. This property does not exist at run time. */
  readonly '~key': OnceComplete<Parts, Left, (input: Raw) => T>;

  /** Declares the type of the input. After a part has been added, the type can only be narrowed. */
  from<J extends ([keyof Parts] extends [Left] ? unknown : I)>(): Builder<Left, T, J, Parts>;

  /** Validates the input with a Standard Schema. The steps receive the schema's output. */
  from<J extends ([keyof Parts] extends [Left] ? unknown : I)>(
    schema: Schema<J>,
  ): Builder<Left, T, J, Parts, unknown>;

  /** Sets a part to a fixed value, which every build shares. */
  with<N extends Left & string>(
    name: N | IfGivenUseReplace,
    value: Parts[N] | Part<N>,
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** Sets a part that is already given to a fixed value. The step that gave the part no longer runs. */
  replace<N extends Exclude<keyof Parts, Left> & string>(
    name: N,
    value: Parts[N] | Part<N>,
  ): Builder<Left, T, I, Parts, Raw>;

  /** Computes a part by calling a function with the input. The function may be async. */
  compute<N extends Left & string>(
    name: N | IfGivenUseReplace,
    compute: (input: I, context: BuildContext) => Parts[N] | PromiseLike<Parts[N]> | Part<N>,
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** Builds a part by running `token` on the whole input. */
  part<N extends Left & string, K extends Token>(
    name: N | IfGivenUseReplace,
    token: K & Builds<K, N, Parts[N]> & (unknown extends I ? unknown : Fits<I, N, InputOf<K>>),
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** Builds a part by running `token` on the value that `select` returns. */
  part<N extends Left & string, K extends Token>(
    name: N | IfGivenUseReplace,
    token: K & Builds<K, N, Parts[N]>,
    select: (input: I) => InputOf<K> | Part<N>,
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /**
   * Builds a part by running `token` on a field of the input. Without a token, the field's value is copied unchecked.
   * `source` is the field's name or a path to a nested field, and defaults to the part's name.
   */
  field<N extends Left & string, K extends Token | undefined = undefined, const S extends At = N>(
    name:
      | (N & Reads<I, NoInfer<S>, N, NoInfer<K> extends Token ? InputOf<K> : Parts[N]>)
      | (Left & string extends N ? IfGivenUseReplace : never),
    token?: K & (K extends Token ? Builds<K, N, Parts[N]> : unknown),
    source?: S,
  ): Builder<Exclude<Left, N>, T, I, Parts, Raw>;

  /** Builds the product with the central registry, or throws a `BuildError` that lists every issue. */
  readonly build: OnceComplete<
    Parts,
    Left,
    (...input: undefined extends Raw ? [input?: Raw] : [input: Raw]) => T
  >;

  /** Builds the product with the central registry, and awaits the async parts concurrently. */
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

// These types exist only to put the part's name, or the fix, into a compiler error. No value matches them.
interface Part<Name> {
  readonly '~part': Name;
}
interface IfGivenUseReplace {
  readonly '~given': never;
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

// Checks that the input type `I` has the field `Source`, and that the field's type is assignable to `Needed`. If `I` is
// `unknown`, there is nothing to check, so any field is allowed.
type Reads<I, Source, Name, Needed> = unknown extends I
  ? unknown
  : Source extends Path
    ? ReadsPath<I, Source, Name, Needed>
    : [KeyIn<I, Source>] extends [never]
      ? PartReadsAbsentField<Name, Source>
      : Fits<I[KeyIn<I, Source>], Name, Needed>;

// The same check as `Reads`, for a path to a nested field. In `{ a?: { b: string } }`, the path `['a', 'b']` gives
// `string | undefined`, because `a` may be absent. `Gap` becomes `undefined` once such a step has been passed.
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
