import type { Meta } from '../../core/definition';
import type { BuildContext } from '../../core/factory';
import type { InstanceOf, OutputOf, Token } from '../../core/types';

/** The names of an object's properties, each with the token that builds it. */
export type Entries = Readonly<Record<string, Token>>;

export type AnyClass = abstract new (...args: never) => object;

/**
 * The options of `model` and `objectOf`.
 *
 * @typeParam Checked - The parts that `check` gets.
 * @typeParam C - The token of each computed value, by name.
 * @typeParam Parts - The parts that a computed function gets, which include a parent's computed values.
 * @typeParam Parent - The instance type of the base class, whose properties a computed value may replace.
 */
export interface ObjectOptions<Checked, C = unknown, Parts = Checked, Parent = unknown> {
  /** Returns the name of an entry's field, as `snakeCase` does. It is not applied to a `field` or to a family's tag. */
  readonly names?: ((name: string) => string) | undefined;
  /** Refuses each key of the input that no token reads. */
  readonly exact?: boolean | undefined;
  /** Runs after all the entries are built. It may be async, and refuses the input by throwing an `InputError`. */
  readonly check?: ((parts: Checked, context: BuildContext) => void | PromiseLike<void>) | undefined;
  /**
   * Adds properties that are worked out from the other parts, services included, after `check` has passed. Each is a
   * token that describes the value, and a function that returns the value and may be async.
   */
  readonly computed?: {
    [Name in keyof C]: readonly [
      C[Name] & TokenOver<Parent, Name, NoInfer<C[Name]>>,
      (parts: Parts, context: BuildContext) => NoInfer<OutputOf<C[Name]> | PromiseLike<OutputOf<C[Name]>>>,
    ];
  };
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

export type OptionalIfUndefined<T> = Flat<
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

type ServiceNames<E> = { [Name in keyof E]: '~service' extends keyof E[Name] ? Name : never }[keyof E];

/** The product of an `objectOf` with `partial`. Only its services and computed values are sure to be there. */
export type PatchOf<E, C = unknown> =
  Flat<
    Partial<ValuesOf<Omit<E, ServiceNames<E>>>> & ObjectOf<Pick<E, ServiceNames<E>> & C>
  > extends infer Object
    ? Object
    : never;

type InheritedParts<Base> = Base extends { readonly '~parts': infer Parts } ? Parts : unknown;

type AllParts<Base, E> = Flat<Omit<InheritedParts<Base>, keyof E> & ValuesOf<E>>;

/** Maps the name of each part that never comes from the input to its origin. */
export type SuppliedBy<E, C, Inherited = unknown> = Flat<
  Omit<Inherited, keyof E | keyof C> & {
    [Name in keyof E as '~service' extends keyof E[Name] ? Name : never]: 'service';
  } & { [Name in keyof C]: 'computed' }
>;

/** Reads the `SuppliedBy` of a model or an `objectOf`. */
export type SuppliedOf<K> = '~supplied' extends keyof K ? NonNullable<K['~supplied']> : unknown;

type ComputedNames<Supplied> = {
  [Name in keyof Supplied]: Supplied[Name] extends 'computed' ? Name : never;
}[keyof Supplied];

/** The parts that exist when `check` runs: all but the computed values of the parent. */
type CheckedParts<Base, E> = Flat<
  Omit<InheritedParts<Base>, keyof E | ComputedNames<SuppliedOf<Base>>> & ValuesOf<E>
>;

export type ModelFrom<First, Second, C> = First extends AnyClass
  ? Omit<First, 'prototype' | '~parts' | '~supplied'> &
      Model<InstanceOf<First> & ValuesOf<Second & C>, AllParts<First, Second & C>> & {
        readonly '~supplied'?: SuppliedBy<Second, C, SuppliedOf<First>>;
      }
  : Model<ValuesOf<First & C>, ValuesOf<First & C>> & { readonly '~supplied'?: SuppliedBy<First, C> };

export type ArgumentsAfter<First, Second, C> = First extends AnyClass
  ? [
      entries: Second & EntriesOver<InstanceOf<First>, Second>,
      options?: ObjectOptions<CheckedParts<First, Second>, C, AllParts<First, Second>, InstanceOf<First>>,
    ]
  : [options?: ObjectOptions<ValuesOf<First>, C>];

type EntriesOver<Parent, E> = { readonly [Name in keyof E]: TokenOver<Parent, Name, E[Name]> };

/** Any token, except that a token which overrides a parent's property may only narrow that property's type. */
type TokenOver<Parent, Name, K> = Name extends keyof Parent
  ? OutputOf<K> extends Parent[Name]
    ? Token
    : MustBuild<Parent[Name]>
  : Token;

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
