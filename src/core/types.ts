/** A class whose instances are `T`. It may be abstract or have a private constructor. */
// eslint-disable-next-line @typescript-eslint/no-unsafe-function-type -- only Function admits a private constructor
export interface Class<T = unknown> extends Function {
  readonly prototype: T;
}

/** A token that is not a class: it names a `T` that is built from an `I`. */
export interface Key<T = unknown, I = unknown> {
  /** What messages and diagrams call it. Keys match by identity, never by name. */
  readonly name: string;
  /** Carries the two types for the compiler. It is absent at run time. */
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

/** Anything that names what to build: a class, a key, a Standard Schema or a complete builder. */
export type Token = Class | Key<unknown, never> | Schema;

export type TokenOf<T> = Class<T> | Key<T, never> | Schema<T>;

/** What building the token `K` returns. */
export type OutputOf<K> =
  K extends Key<infer T, never> ? T : K extends Schema<infer T> ? T : PrimitiveOrInstanceOf<K>;

// Only a class that can be called is compared with the scalars. That comparison looks at its instances, which a
// model that contains itself does not have yet.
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

// The constructor is asked first, since the prototype of a generic class has `any` for its parameters.
export type InstanceOf<C> = C extends abstract new (...args: never) => infer T
  ? T
  : C extends Class<infer T>
    ? T
    : never;

/** What the token `K` is built from: `unknown` for a schema, and for a class with no `buildInput`. */
export type InputOf<K> = K extends Key<unknown, infer I> ? I : K extends Schema ? unknown : BuildInputOf<K>;

/** Lets a build take an `unknown` input `I` where the token `K` wants a list, since that checks what it is given. */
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

// Every function has a `prototype` to the compiler, so this is where a plain one is turned away.
type UnknownUnlessPlainFunction<C> = C extends (abstract new (...args: never) => unknown) | BigIntConstructor
  ? unknown
  : C extends (...args: never) => unknown
    ? never
    : unknown;

/** What tells the variants of a family apart. Tags are compared by their text. */
export type Tag = string | number | boolean;

/** The field names, part names and indexes that lead to a place in the input. */
export type Path = readonly (string | number)[];

/** One step of a path, or several. */
export type At = Path[number] | Path;
