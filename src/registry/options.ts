import type { BuildContext, FactoryFunction } from '../core/factory';
import type { Class, InputOf, InstanceOf, Key, OutputOf, Schema, Tag, Token } from '../core/types';
import type { Problem } from '../errors/problem';
import type { DependencyContainer } from '../injection/tsyringe';

/** What `configure` changes. A scope starts with the settings that its parent has at that time. */
export interface RegistrySettings {
  /** Refuses mistakes that would otherwise give a wrong object in silence. It is off by default. */
  readonly strict?: boolean | undefined;
  /** How many builds may nest. The default is 1,000. */
  readonly maxDepth?: number | undefined;
  /** How many items one `listOf` or `recordOf` may have. The default is 5,000,000. */
  readonly maxItems?: number | undefined;
  /** How many issues the failed attempts of one build may hold. The default is 100,000. */
  readonly maxAttemptIssues?: number | undefined;
  /** Words an issue of the input, as for another language. `undefined` keeps our message. */
  readonly message?: ((problem: Problem) => string | undefined) | undefined;
  /** With `false`, a message names a refused value by its kind alone. The default is `true`. */
  readonly quoteInput?: boolean | undefined;
}

/** How a registry is set up. */
export interface RegistryOptions extends RegistrySettings {
  /** Where the factories get their services. The default is a new child of tsyringe's global container. */
  readonly container?: DependencyContainer | undefined;
}

export type Lifetime = 'scoped' | 'singleton' | 'transient';

/** What `delay()` returns. */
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
  /** A Standard Schema that runs first. The factory gets its output. */
  readonly schema?: S;
  /** The tag or tags by which `subtypeOf` picks this class. */
  readonly tag?: Tag | readonly Tag[] | undefined;
  /** How long an instance of a factory class lives. The default, `scoped`, is one for each scope. */
  readonly lifetime?: Lifetime | undefined;
  /** The parts that the factory builds through its context, for `validate` and `describe`. */
  readonly uses?: readonly Token[] | undefined;
  /** Takes over the token and the tags from whatever has them. */
  readonly replace?: boolean | undefined;
}

/** What can be registered for the token `K`. */
export type FactorySource<K, S, D> =
  | BuildFunction<K, S>
  | FactoryObject<K, S>
  | FactoryClass<K, S, D>
  | Key<OutputOf<K>, UncheckedInput<K, S> extends true ? never : FactoryInput<K, S>>
  | Schema<OutputOf<K>>;

export type FactoryClass<K, S, D> = new (...services: ServicesOf<D>) => FactoryObject<K, S>;

// A property, not a method, so that the compiler checks the input strictly.
interface FactoryObject<K, S> {
  readonly build: BuildFunction<K, S>;
}

type BuildFunction<K, S> =
  UncheckedInput<K, S> extends true
    ? FunctionOfAnyInput<OutputOf<K>>
    : FactoryFunction<OutputOf<K>, FactoryInput<K, S>>;

type FactoryInput<K, S> = S extends Schema<infer Output> ? Output : InputOf<K>;

type UncheckedInput<K, S> = S extends Schema ? false : unknown extends InputOf<K> ? true : false;

// A method's parameter is bivariant: it is `unknown` when left out, and may be declared as anything.
type FunctionOfAnyInput<T> = { build(input: unknown, context: BuildContext): T | PromiseLike<T> }['build'];

type ServicesOf<D> = D extends InjectList ? { -readonly [P in keyof D]: ServiceOf<D[P]> } : never;

// A string or a symbol says nothing of its service, so it fits any parameter.
type ServiceOf<T> = T extends Class ? InstanceOf<T> : T extends Delayed<infer Service> ? Service : never;

/** A constructor that takes fewer arguments is assignable, so a list that is too long needs its own check. */
export type NoSurplusInjects<C, D> = [C, D] extends [new (...services: infer Taken) => unknown, InjectList]
  ? D[keyof D & 'length'] extends Taken['length']
    ? unknown
    : { 'inject lists more services than the constructor takes': Taken['length'] }
  : unknown;

/**
 * `C` if it is a factory class for the token. Else a type that `C` lacks, and whose name says why. A constraint
 * on `C` would do, but the compiler then adds a second error that points elsewhere.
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

// The compiler compares `prototype` first, which words the mistake best. Where that is `any`, this still fails.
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
