import type { Meta } from '../../core/definition';
import type { BuildContext } from '../../core/factory';
import type { InstanceOf, OutputOf, Token } from '../../core/types';

/** The names of an object's properties, each with the token that builds it. */
export type Entries = Readonly<Record<string, Token>>;

export type AnyClass = abstract new (...args: never) => object;

/** The options of `model` and `objectOf`. */
export interface ObjectOptions<Parts> {
  /** Gives the name of an entry's field, as `snakeCase` does. It leaves a `field` and the tag alone. */
  readonly names?: ((name: string) => string) | undefined;
  /** Refuses each key of the input that nothing reads. */
  readonly exact?: boolean | undefined;
  /** Runs once all the parts are there, before the constructor. It may be async, and throws an `InputError`. */
  readonly check?: ((parts: Parts, context: BuildContext) => void | PromiseLike<void>) | undefined;
  /** Keywords for the object's JSON Schema. `id` names its definition instead. A subclass does not inherit them. */
  readonly meta?: Meta | undefined;
}

/**
 * The class that `model` returns.
 *
 * @typeParam T - Its instance.
 * @typeParam Parts - What its entries build, with those that it inherits.
 */
export interface Model<T, Parts> {
  /** Takes the parts, and checks nothing. */
  new (parts: OptionalIfUndefined<Parts>): T;
  /** Carries the type for the compiler. It is absent at run time. */
  readonly '~parts': Parts;
}

/** What `@variant` goes on. */
export interface IsModel {
  readonly '~parts': unknown;
}

// The `& {}` of these makes a hover, an error and a declaration file show the properties, and not the type's name.
type ValuesOf<E> = { -readonly [Name in keyof E]: OutputOf<E[Name]> } & {};

type Flat<T> = { [Name in keyof T]: T[Name] } & {};

type OptionalIfUndefined<T> = Flat<
  { [Name in keyof T as undefined extends T[Name] ? never : Name]: T[Name] } & {
    [Name in keyof T as undefined extends T[Name] ? Name : never]?: T[Name];
  }
>;

export type ObjectOf<E> =
  Flat<
    {
      -readonly [Name in keyof E as undefined extends OutputOf<E[Name]> ? never : Name]: OutputOf<E[Name]>;
    } & {
      -readonly [Name in keyof E as undefined extends OutputOf<E[Name]> ? Name : never]?: Exclude<
        OutputOf<E[Name]>,
        undefined
      >;
    }
  > extends infer Object
    ? Object
    : never;

type InheritedParts<Base> = Base extends { readonly '~parts': infer Parts } ? Parts : unknown;

type AllParts<Base, E> = Flat<Omit<InheritedParts<Base>, keyof E> & ValuesOf<E>>;

export type ModelFrom<First, Second> = First extends AnyClass
  ? Omit<First, 'prototype' | '~parts'> & Model<InstanceOf<First> & ValuesOf<Second>, AllParts<First, Second>>
  : Model<ValuesOf<First>, ValuesOf<First>>;

export type ArgumentsAfter<First, Second> = First extends AnyClass
  ? [
      entries: Second & EntriesOver<InstanceOf<First>, Second>,
      options?: ObjectOptions<AllParts<First, Second>>,
    ]
  : [options?: ObjectOptions<ValuesOf<First>>];

/** An entry must be a token. One that overrides a property may narrow its type, and no more. */
type EntriesOver<Parent, E> = {
  readonly [Name in keyof E]: Name extends keyof Parent
    ? OutputOf<E[Name]> extends Parent[Name]
      ? Token
      : MustBuild<Parent[Name]>
    : Token;
};

export type BaseFits<First> = First extends AnyClass
  ? First extends IsModel | (abstract new () => unknown)
    ? unknown
    : BaseMustBeAModelOrTakeNoArguments
  : unknown;

// No value has one of these types. They word the compiler's message.
interface MustBuild<TypeInParent> {
  readonly '~parent': TypeInParent;
}
interface BaseMustBeAModelOrTakeNoArguments {
  readonly '~base': never;
}
