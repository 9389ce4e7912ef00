import type { Meta } from '../../core/definition';
import type { BuildContext } from '../../core/factory';
import type { InputError } from '../../errors/input-error';
import type { InstanceOf, OutputOf, Token } from '../../core/types';

/** Maps the name of each property of an object to the token that builds the property. */
export type Entries = Readonly<Record<string, Token>>;

export type AnyClass = abstract new (...args: never) => object;

/**
 * The options of `model` and `objectOf`.
 *
 * @typeParam Checked - The parts that `check` receives.
 * @typeParam C - The token of each computed value, by name.
 * @typeParam Parts - The parts that a computed function receives, which include the parent model's computed values.
 * @typeParam Parent - The instance type of the base class, whose properties a computed value may replace.
 */
export interface ObjectOptions<Checked, C = unknown, Parts = Checked, Parent = unknown> {
  /**
   * Converts an entry's name to the name of its field in the input, for example to snake case. It does not apply to an
   * entry with an explicit `field()`, or to the field that a base class's `@discriminator` reads.
   */
  readonly names?: ((name: string) => string) | undefined;
  /** If `true`, each key of the input that no token reads is reported as an issue. */
  readonly exact?: boolean | undefined;
  /**
   * Validates the parts after all the entries are built. To refuse the input, throw an `InputError`, or return an
   * `InputError` or an array of them. The function may be async.
   */
  readonly check?:
    Check<Checked, void> | Check<Checked, InputError | readonly InputError[] | undefined> | undefined;
  /**
   * Adds properties that are computed from the other parts, including services, after `check` has passed. Each value is
   * a pair: a token that describes the property's type, and a function that returns the property's value. The function
   * may be async.
   */
  readonly computed?: {
    [Name in keyof C]: readonly [
      C[Name] & TokenOver<Parent, Name, NoInfer<C[Name]>>,
      (
        parts: Parts,
        context: BuildContext,
      ) => NoInfer<OutputOf<C[Name]>> | PromiseLike<NoInfer<OutputOf<C[Name]>>>,
    ];
  };
  /**
   * Keywords to copy into the object's JSON Schema, such as `description`. `id` is the exception: it becomes the name
   * under which that schema is defined and referenced. A subclass does not inherit this option.
   */
  readonly meta?: Meta | undefined;
}

/**
 * The class that `model` returns.
 *
 * @typeParam T - The instance type.
 * @typeParam Parts - The products of the model's entries, including inherited entries.
 */
export interface Model<T, Parts> {
  /** Creates an instance from parts that are already built. The parts are not validated. */
  new (parts: OptionalIfUndefined<Parts>): T;
  /** Holds the type of the parts for the compiler. This property does not exist at run time. */
  readonly '~parts': Parts;
}

/** Matches any model class, such as the target of `@variant`. */
export interface IsModel {
  readonly '~parts': unknown;
}

// `& {}` makes hovers, compiler errors and declaration files list the properties instead of the alias's name.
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

/** The product of an `objectOf` with `partial`. Every property is optional, except services and computed values. */
export type PatchOf<E, C = unknown> =
  Flat<
    Partial<ValuesOf<Omit<E, ServiceNames<E>>>> & ObjectOf<Pick<E, ServiceNames<E>> & C>
  > extends infer Object
    ? Object
    : never;

type InheritedParts<Base> = Base extends { readonly '~parts': infer Parts } ? Parts : unknown;

type AllParts<Base, E> = Flat<Omit<InheritedParts<Base>, keyof E> & ValuesOf<E>>;

/**
 * Lists the properties that the library supplies instead of reading them from the input, such as
 * `{ db: 'service'; total: 'computed' }`. `E` is the entries, `C` the computed values, and `Inherited` the same list
 * for the parent model.
 */
export type SuppliedBy<E, C, Inherited = unknown> = Flat<
  Omit<Inherited, keyof E | keyof C> & {
    [Name in keyof E as '~service' extends keyof E[Name] ? Name : never]: 'service';
  } & { [Name in keyof C]: 'computed' }
>;

/** Extracts the `SuppliedBy` map from the type of a model or an `objectOf`. */
export type SuppliedOf<K> = '~supplied' extends keyof K ? NonNullable<K['~supplied']> : unknown;

type ComputedNames<Supplied> = {
  [Name in keyof Supplied]: Supplied[Name] extends 'computed' ? Name : never;
}[keyof Supplied];

/**
 * The values that the option `check` receives: the model's own and inherited entries. The parent model's computed
 * values are left out, because they are computed only after `check` has passed.
 */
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

/**
 * The type required of the token `K` for the property `Name`. If `Parent` already has that property, the token's
 * product must be assignable to the property's type. Otherwise any token is allowed.
 */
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

// These types exist only to explain a mistake in a compiler error. No value matches them.
interface MustBuild<TypeInParent> {
  readonly '~parent': TypeInParent;
}
interface BaseMustBeAModelOrTakeNoArguments {
  readonly '~base': never;
}

type Check<Parts, Result> = (parts: Parts, context: BuildContext) => Result | PromiseLike<Result>;
