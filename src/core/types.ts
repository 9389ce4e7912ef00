/** A class whose instances are `T`. It may be abstract or have a private constructor. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- only Function admits a private constructor
export interface Class<T = unknown> extends Function {
  readonly prototype: T;
}

/** A token that is not a class. It identifies a product of type `T` that is built from an input of type `I`. */
export interface Key<T = unknown, I = unknown> {
  /** The name shown in messages and diagrams. Keys are compared by identity, never by name. */
  readonly name: string;
  /** Holds the input and product types for the compiler. This property does not exist at run time. */
  readonly '~key': (input: I) => T;
}

/** The part of the Standard Schema interface that a build uses. */
export interface Schema<T = unknown> {
  readonly '~standard': {
    readonly vendor: string;
    readonly validate: (value: unknown) => SchemaResult<T> | Promise<SchemaResult<T>>;
    readonly types?: { readonly output: T } | undefined;
  };
}

export type SchemaResult<T> =
  { readonly value: T; readonly issues?: undefined } | { readonly issues: readonly SchemaIssue[] };

export interface SchemaIssue {
  readonly message: string;
  readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
}

/** Identifies what to build: a class, a key, a Standard Schema or a builder that has all its parts. */
export type Token = Class | Key<unknown, never> | Schema;

/** A token whose product has the type `T`. */
export type TokenOf<T> = Class<T> | Key<T, never> | Schema<T>;

/** The type of the product that building the token `K` returns. */
export type OutputOf<K> =
  K extends Key<infer T, never> ? T : K extends Schema<infer T> ? T : PrimitiveOrInstanceOf<K>;

// Maps `Number` to `number`, `String` to `string` and so on, and any other class to its instance type. It first tests
// whether `C` is callable without `new`, so that an ordinary class is never compared with `NumberConstructor`. That
// comparison needs the class's instance type, which is not yet known while the compiler resolves a recursive model.
type PrimitiveOrInstanceOf<C> = C extends (...args: never) => unknown ? ProductOfCallable<C> : InstanceOf<C>;

type ProductOfCallable<C> = C extends NumberConstructor
  ? number
  : C extends StringConstructor
    ? string
    : C extends BooleanConstructor
      ? boolean
      : C extends BigIntConstructor
        ? bigint
        : InstanceOf<C>;

// Prefer the constructor's return type, because for a generic class `Box<T>`, `prototype` has the type `Box<any>`.
// `prototype` is the fallback for a class whose constructor is private.
export type InstanceOf<C> = C extends abstract new (...args: never) => infer T
  ? T
  : C extends Class<infer T>
    ? T
    : never;

/** The input type of the token `K`. It is `unknown` for a schema, and for a class with no static `buildInput`. */
export type InputOf<K> = K extends Key<unknown, infer I> ? I : K extends Schema ? unknown : BuildInputOf<K>;

/**
 * Lets a caller pass an `unknown` value, such as a request body, to a token like `listOf(User)` whose input type is an
 * iterable. That is safe, because the list checks its input at run time. Evaluates to `I` in that case, and to `never`
 * otherwise.
 */
export type UnknownIfChecked<K, I> = unknown extends I
  ? IsChecked<NonNullable<InputOf<K>>> extends true
    ? I
    : never
  : never;

type IsChecked<Input> = unknown extends Input
  ? true
  : [Input] extends [Iterable<infer Item>]
    ? Iterable<Item> & object extends Input
      ? IsChecked<unknown extends Item ? Item : NonNullable<Item>>
      : false
    : false;

type BuildInputOf<C> = C extends { readonly buildInput: infer I } ? I : UnknownUnlessPlainFunction<C>;

// The compiler gives every function a `prototype`, so even an arrow function matches `Class` and passes as a token.
// Giving such a function the input type `never` makes `build(fn, input)` a compile error.
type UnknownUnlessPlainFunction<C> = C extends (abstract new (...args: never) => unknown) | BigIntConstructor
  ? unknown
  : C extends (...args: never) => unknown
    ? never
    : unknown;

/**
 * A value in the input that selects one variant of a discriminated union, such as `'circle'` in `{ type: 'circle' }`.
 * Tags are compared as strings, so `1` equals `'1'`.
 */
export type Tag = string | number | boolean;

/** A location in the input, as a list of field names, part names and indexes. */
export type Path = readonly (string | number)[];

/** A relative path: a single field name or index, or a list of them. */
export type At = Path[number] | Path;
