import type { BuildContext, FactoryFunction } from '../core/factory';
import type { TaggedInput } from '../core/tagged-input';
import type { Class, InputOf, InstanceOf, Key, OutputOf, Schema, Tag, Token } from '../core/types';
import type { Problem } from '../errors/problem';
import type { DependencyContainer } from '../injection/tsyringe';

/** The settings that `configure` changes. A new scope starts with a copy of its parent's settings. */
export interface RegistrySettings {
  /**
   * Turns on extra checks for mistakes that would otherwise silently produce a wrong object, such as a factory that
   * returns an instance of the wrong class. The default is `false`.
   *
   * - The check of service classes is skipped in a bundle that has two builds of tsyringe.
   * - A build on the central registry is seen only up to the factory's first `await`.
   * - A `ContainerScoped` service is not seen inside a `useFactory`.
   * - A factory's `@singleton()` or `@scoped()` gets no warning if `lifetime` agrees.
   * - A tagged class gets no warning if it extends one of your models, or if any `subtypeOf` of an ancestor exists.
   */
  readonly strict?: boolean | undefined;
  /**
   * The maximum nesting depth of a build. The default is 1,000. Each item, field, built part, `context.build` and later
   * token of a `pipe` counts as one level. A token such as `optional` does not count, and neither does choosing a variant.
   */
  readonly maxDepth?: number | undefined;
  /** The maximum number of items in one `listOf` or `recordOf`. The default is 5,000,000. */
  readonly maxItems?: number | undefined;
  /**
   * The maximum number of issues that all the failed `attempt()` tokens of one build may collect together. Beyond it,
   * the whole build fails. Each 32 steps of a path count as one issue. The default is 100,000.
   */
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

// Declared as a method, because TypeScript checks a method's parameters loosely (bivariantly). Often only one class of a
// family can be closed, and the user's function can then take that class.
export type FunctionOfProduct<T> = { dispose(product: T): unknown }['dispose'];

/** The options of `register` and `@factory`. `T` is the type of the product. */
export interface FactoryOptions<
  S extends Token | undefined = Token | undefined,
  D extends InjectList | undefined = InjectList | undefined,
  T = never,
> {
  /**
   * The tsyringe token to inject for each parameter of the factory's constructor. Needed if the compiler does not
   * support `emitDecoratorMetadata`. List optional parameters too, unless they have a default. `@inject` on a parameter
   * overrides its item in this list.
   */
  readonly inject?: D;
  /**
   * A Standard Schema or any other token, which is built from the input first. The factory receives that product.
   *
   * With a token such as `objectOf({ to: Sink })`, `validate`, `validateInput` and JSON Schema also see the nested
   * plugins, and a family's tag counts as known to the option `exact`. The token's products count as built inside this
   * registration.
   */
  readonly schema?: S;
  /** The tag or tags for which `subtypeOf`, or a base class with `@discriminator`, selects this class. */
  readonly tag?: Tag | readonly Tag[] | undefined;
  /** The lifetime of a factory class's instance. The default is `scoped`, which means one instance for each scope. */
  readonly lifetime?: Lifetime | undefined;
  /**
   * The tokens that the factory passes to `context.build()`. The library cannot see those calls, so list the tokens
   * here to include them in `registry.validate()` and `registry.describe()`.
   */
  readonly uses?: readonly Token[] | undefined;
  /**
   * Disposes a product, and may be async. The scope that builds the product calls this function when that scope is
   * disposed, or at once if the build fails. The parameter may be annotated with the subtype that the factory returns.
   *
   * - The function gets what the factory returned, without any wrapper.
   * - A product is disposed once, by the innermost registration that has `dispose`. A cache must not keep such a product.
   * - A failed item of `buildEach` also disposes its products.
   * - Put the option on the registration whose own function opens the resource. If only its family or an alias has the
   *   option, a failing wrapper or an abort can lose the product.
   * - The result of `fromParts` is never disposed.
   */
  readonly dispose?: FunctionOfProduct<T> | undefined;
  /**
   * Says that `dispose` also closes the products that were built inside the product, as a batching sink closes the sink
   * that it wraps. The library then disposes those parts only if the factory fails. Services, and the instances of
   * `instancesOf`, are not parts. The parts of an aborted build close at once, even if the product arrives later.
   */
  readonly ownsParts?: boolean | undefined;
  /**
   * Of two registrations in one registry for the same token or the same tag, the one with the higher priority is used,
   * whichever came first. Equal priorities conflict. The default is 0.
   */
  readonly priority?: number | undefined;
  /**
   * Replaces the token's existing factory of the same priority instead of throwing. If another class already has a tag
   * that is given in `tag`, that tag now selects this class. An override with no `tag` keeps the class's tags.
   */
  readonly replace?: boolean | undefined;
}

/**
 * The values that `register` accepts as the way to build the token `K`. `S` is the type of the `schema` option, and `D`
 * is the type of the `inject` option.
 */
export type FactorySource<K, S, D> =
  | BuildFunction<K, S>
  | FactoryObject<K, S>
  | FactoryClass<K, S, D>
  | Key<OutputOf<K>, UncheckedInput<K, S> extends true ? never : FactoryInput<K, S>>
  | Schema<OutputOf<K>>
  | ModelOf<OutputOf<K>>;

type ModelOf<T> = Class<T> & { readonly '~parts': unknown };

/** What the function of `wrap` may return for the token `K`: a token or a factory function with the same product. */
export type WrapperSource<K> =
  | Key<OutputOf<K>, unknown extends InputOf<K> ? never : InputOf<K>>
  | Schema<OutputOf<K>>
  | (abstract new (...args: never) => OutputOf<K>)
  | FactoryFunction<OutputOf<K>, InputOf<K>>;

export type FactoryClass<K, S, D> = new (...services: ServicesOf<D>) => FactoryObject<K, S>;

// `build` is a property rather than a method, so that the compiler checks its input type strictly.
interface FactoryObject<K, S> {
  readonly build: BuildFunction<K, S>;
}

type BuildFunction<K, S> =
  UncheckedInput<K, S> extends true
    ? FunctionOfAnyInput<OutputOf<K>>
    : FactoryFunction<OutputOf<K>, FactoryInput<K, S>> & DefaultParameter<K, S>;

type FactoryInput<K, S> =
  S extends Schema<infer Output>
    ? Output
    : S extends Token
      ? OutputOf<S>
      : [TaggedInput<K>] extends [never]
        ? InputOf<K>
        : TaggedInput<K>;

// Gives a type to the parameter of a name's factory that has no annotation. The type has the fields of the tagged member,
// and still allows a test for another tag, which would not compile with the tagged member alone.
type DefaultParameter<K, S> = S extends Token
  ? unknown
  : [TaggedInput<K>] extends [never]
    ? unknown
    : FunctionOfAnyInput<OutputOf<K>, InputOf<K> & Omit<TaggedInput<K>, keyof InputOf<K>>>;

type UncheckedInput<K, S> = S extends Token ? false : unknown extends InputOf<K> ? true : false;

// Declared as a method, because TypeScript checks a method's parameters loosely (bivariantly). The user's function may
// then annotate `input` with any type. With no annotation, `input` is `unknown`.
export type FunctionOfAnyInput<T, I = unknown> = {
  build(input: I, context: BuildContext): T | PromiseLike<T>;
}['build'];

export type ServicesOf<D> = D extends InjectList ? { -readonly [P in keyof D]: ServiceOf<D[P]> } : never;

// A string or a symbol does not carry its service's type, so it maps to `never`, which fits any parameter.
type ServiceOf<T> = T extends Class ? InstanceOf<T> : T extends Delayed<infer Service> ? Service : never;

/**
 * Causes a compile error if the `inject` list `D` has more items than the constructor `C` has parameters. This needs
 * its own check, because TypeScript lets a constructor with fewer parameters stand in for one with more.
 */
export type NoSurplusInjects<C, D> = [C, D] extends [new (...services: infer Taken) => unknown, InjectList]
  ? D[keyof D & 'length'] extends Taken['length']
    ? unknown
    : { 'inject lists more services than the constructor takes': Taken['length'] }
  : unknown;

/**
 * Checks the class `C` that `@factory` decorates. Evaluates to `C` if the class is a valid factory for the token `K`.
 * Otherwise it evaluates to a type such as `NeedsABuildMethod`, which `C` does not match, so that the type's name
 * explains the mistake in the compiler error. Using `C extends …` instead would cause a second, misleading error.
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

// The types below appear in compiler errors, and an invalid factory class must not match them. They state their
// requirement on `prototype`, because the compiler compares that property first and so reports the clearest error. A
// `prototype` of type `any` would meet any requirement, so they also extend `NoClass`, which no class matches.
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
