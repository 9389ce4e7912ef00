import type { BuildContext, FactoryFunction } from '../core/factory';
import type { Class, InputOf, InstanceOf, Key, OutputOf, Schema, Tag, Token } from '../core/types';
import type { Problem } from '../errors/problem';
import type { DependencyContainer } from '../injection/tsyringe';

/** The settings that `configure` changes. A new scope starts with a copy of its parent's settings. */
export interface RegistrySettings {
  /** Refuses mistakes that would otherwise silently produce a wrong object. The default is `false`. */
  readonly strict?: boolean | undefined;
  /** The maximum nesting depth of a build. The default is 1,000. */
  readonly maxDepth?: number | undefined;
  /** The maximum number of items in one `listOf` or `recordOf`. The default is 5,000,000. */
  readonly maxItems?: number | undefined;
  /** The maximum total number of issues in the failed `attempt` results of one build. The default is 100,000. */
  readonly maxAttemptIssues?: number | undefined;
  /** Returns a custom message for an input issue, such as a translation, or `undefined` to keep the default message. */
  readonly message?: ((problem: Problem) => string | undefined) | undefined;
  /** If `false`, messages give only the type of an invalid value, and never quote the value. The default is `true`. */
  readonly quoteInput?: boolean | undefined;
}

/** The options of `new Registry()`. */
export interface RegistryOptions extends RegistrySettings {
  /** The container that provides the services. The default is a new child of tsyringe's global container. */
  readonly container?: DependencyContainer | undefined;
}

export type Lifetime = 'scoped' | 'singleton' | 'transient';

/** The return type of tsyringe's `delay()`. */
export interface Delayed<T = unknown> {
  createProxy(create: never): T;
}

export type InjectList = readonly (Class | string | symbol | Delayed)[];

/** The options of `register` and `@factory`. */
export interface FactoryOptions<
  S extends Schema | undefined = Schema | undefined,
  D extends InjectList | undefined = InjectList | undefined,
> {
  /** The tsyringe tokens of the constructor's parameters, for toolchains that emit no metadata. */
  readonly inject?: D;
  /** A Standard Schema that validates the input. The factory receives the schema's output. */
  readonly schema?: S;
  /** The tag or tags that select this class in a `subtypeOf` or a family. */
  readonly tag?: Tag | readonly Tag[] | undefined;
  /** The lifetime of a factory class's instance. The default is `scoped`, which means one instance for each scope. */
  readonly lifetime?: Lifetime | undefined;
  /** The tokens that the factory builds through its context, so that `validate` and `describe` can see them. */
  readonly uses?: readonly Token[] | undefined;
  /** Replaces the token's existing factory, and takes the given tags from any class that already has them. */
  readonly replace?: boolean | undefined;
}

/** The sources that can be registered for the token `K`. */
export type FactorySource<K, S, D> =
  | BuildFunction<K, S>
  | FactoryObject<K, S>
  | FactoryClass<K, S, D>
  | Key<OutputOf<K>, UncheckedInput<K, S> extends true ? never : FactoryInput<K, S>>
  | Schema<OutputOf<K>>;

export type FactoryClass<K, S, D> = new (...services: ServicesOf<D>) => FactoryObject<K, S>;

// `build` is a property rather than a method, so that the compiler checks its input type strictly.
interface FactoryObject<K, S> {
  readonly build: BuildFunction<K, S>;
}

type BuildFunction<K, S> =
  UncheckedInput<K, S> extends true
    ? FunctionOfAnyInput<OutputOf<K>>
    : FactoryFunction<OutputOf<K>, FactoryInput<K, S>>;

type FactoryInput<K, S> = S extends Schema<infer Output> ? Output : InputOf<K>;

type UncheckedInput<K, S> = S extends Schema ? false : unknown extends InputOf<K> ? true : false;

// A method's parameter is bivariant, so the user may annotate it with any type. With no annotation it is `unknown`.
type FunctionOfAnyInput<T> = { build(input: unknown, context: BuildContext): T | PromiseLike<T> }['build'];

type ServicesOf<D> = D extends InjectList ? { -readonly [P in keyof D]: ServiceOf<D[P]> } : never;

// A string or a symbol does not carry its service's type, so it maps to `never`, which fits any parameter.
type ServiceOf<T> = T extends Class ? InstanceOf<T> : T extends Delayed<infer Service> ? Service : never;

/**
 * Rejects an `inject` list that is longer than the constructor's parameter list. Assignability alone would allow it.
 */
export type NoSurplusInjects<C, D> = [C, D] extends [new (...services: infer Taken) => unknown, InjectList]
  ? D[keyof D & 'length'] extends Taken['length']
    ? unknown
    : { 'inject lists more services than the constructor takes': Taken['length'] }
  : unknown;

/**
 * Evaluates to `C` if `C` is a valid factory class for the token. Otherwise it evaluates to a type that `C` does not
 * match, and whose name explains the mismatch. A constraint on `C` would also work, but the compiler would then report
 * a second, misleading error.
 */
export type IfFactoryFits<C, K, S, D> = [C] extends [FactoryClass<K, S, D>]
  ? C & NoSurplusInjects<C, D>
  : [C] extends [
        { readonly prototype: { readonly build: (input: infer Declared, context: never) => infer Returned } },
      ]
    ? [Awaited<Returned>] extends [OutputOf<K>]
      ? [C] extends [{ readonly prototype: FactoryObject<K, S> }]
        ? InjectGives<ServicesOf<D>>
        : BuildIsGiven<FactoryInput<K, S>, Declared>
      : BuildMustReturn<OutputOf<K>, Awaited<Returned>>
    : NeedsABuildMethod;

// The types below declare `prototype`, which the compiler compares first and which gives the clearest error. They also
// extend this type, so that the comparison still fails if the class's `prototype` is `any`.
type NoClass = new (...args: never) => never;

/* eslint-disable @typescript-eslint/no-unused-vars -- the second parameters are there for the compiler's message */
interface BuildMustReturn<Product, Returned> extends NoClass {
  readonly prototype: { readonly build: (...args: never) => Product | PromiseLike<Product> };
}
interface BuildIsGiven<Input, Declared> extends NoClass {
  readonly prototype: { readonly build: (input: Input, context: BuildContext) => unknown };
}
/* eslint-enable @typescript-eslint/no-unused-vars */
interface NeedsABuildMethod extends NoClass {
  readonly prototype: { readonly build: (input: never, context: never) => unknown };
}
type InjectGives<Services extends readonly unknown[]> = new (...services: Services) => unknown;
