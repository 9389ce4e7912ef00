import { isClass, isTag, isToken, nameOf } from './core/inspect';
import { KeyToken, ownKeyOf } from './core/key-token';
import type { Class, InputOf, Key, OutputOf, Tag, Token } from './core/types';
import { castToTokenType, ignoreRejection } from './core/values';
import { type EachOptions } from './engine/options';
import { BuildError } from './errors/build-error';
import { buildError, issue } from './errors/issues';
import { duplicateTag, expected, notAToken } from './errors/messages';
import {
  assertClass,
  assertFunction,
  assertToken,
  refuse,
  RegistrationError,
} from './errors/registration-error';
import { quote } from './errors/text';
import { provideRegistry, restoreProvider } from './injection/registry-provider';
import { globalContainer, isContainer, type DependencyContainer } from './injection/tsyringe';
import { INPUT } from './json/schema/input';
import { jsonSchemaOf } from './json/schema/json-schema';
import { declareService, providedServicesOf } from './lifecycle/declare';
import type { ProvideOptions, TakesServices } from './lifecycle/options';
import { startServices } from './lifecycle/start';
import { inputFailure } from './lifecycle/validate-input';
import { providedServiceIssues, withProvidedServices } from './lifecycle/wiring';
import { tagsOfVariants } from './queries/variants';
import { stream } from './streams/build-each';
import { BaseRegistry, setCentralRegistry } from './registry/base-registry';
import { declarationsOf, providedClasses } from './registry/declarations';
import { describe, type Description } from './registry/describe';
import type { InjectList, RegistryOptions, RegistrySettings, WrapperSource } from './registry/options';
import { toRegistration } from './registry/registration';
import type { Scope } from './registry/scope';
import { applySettings, checkSettings } from './registry/settings';
import { standardSchema, type StandardSchema } from './json/standard-schema';
import { wiringIssues } from './registry/validate';
import { toWrapping } from './registry/wrapping';

/**
 * The `jsonSchema` member that the Standard JSON Schema specification adds to a Standard Schema. `target` is
 * `draft-2020-12`, `draft-07` or `openapi-3.0`.
 */
// This type is not exported, so it must be an alias. When the compiler generates a user's `.d.ts` file, it can write
// out an unexported alias in full, but it reports an error for an unexported interface.
type WithJsonSchema = {
  readonly jsonSchema: Readonly<
    Record<
      'input' | 'output',
      (options: {
        readonly target: string;
        readonly libraryOptions?: Record<string, unknown> | undefined;
      }) => Record<string, unknown>
    >
  >;
};

/** Maps tokens to factories, and builds objects with the services of one tsyringe container. */
export class Registry extends BaseRegistry {
  /**
   * @internal The central (default) registry. The call is marked pure so that a bundler can drop this class if it is
   * unused. If the class stays in the bundle, the call still runs.
   */
  static readonly central: Registry = /* @__PURE__ */ makeCentral(this);

  /** Creates an empty registry. */
  constructor(options?: RegistryOptions);
  /** @internal Creates a child scope of `parent`. */
  constructor(options: Pick<RegistryOptions, 'container'> | undefined, parent: Scope, isIsolated?: boolean);
  constructor(options: RegistryOptions = {}, parent?: Scope, isIsolated?: boolean) {
    if (!parent) checkSettings(options);
    super(options.container, parent, isIsolated);
    if (!parent) applySettings(scopeOf(this), options);
  }

  /**
   * Changes the given settings for this registry, and for child scopes that are created later. Existing child scopes
   * keep their settings.
   */
  configure(settings: RegistrySettings): this {
    scopeOf(this).assertOpen('configure the registry');
    checkSettings(settings);
    applySettings(scopeOf(this), settings);
    return this;
  }

  /**
   * Registers decorated classes and models in this registry. Passing a class here also keeps a bundler from dropping
   * the class. Registering the same class again is harmless.
   */
  use(...classes: readonly Class[]): this {
    scopeOf(this).assertOpen('register a factory');
    const declarations = classes.flatMap((type, index) => {
      const declared = declarationsOf(type);
      if (declared.length || providedClasses.has(type)) return declared;
      // An undecorated model builds without a registration, but `validate` and `describe` need one to find the model.
      const source = ownKeyOf(type);
      if (source instanceof KeyToken)
        return scopeOf(this).table.find(type) ? [] : [{ token: type, source, options: {} }];
      const problem = isToken(type)
        ? `${nameOf(type)} has no @factory, @builtFrom or @discriminator, and is no model`
        : notAToken(type);
      throw new RegistrationError('INVALID_FACTORY', `Cannot use argument ${index + 1}: ${problem}`);
    });
    scopeOf(this).add(
      declarations.map(({ token, source, options }) => toRegistration(token, source, options)),
    );
    for (const type of classes) if (providedClasses.has(type)) declareService(scopeOf(this), type, undefined);
    return this;
  }

  /**
   * Declares a singleton of this registry's container, which `start` creates. Until the service has started, asking for it
   * throws. A later registration in the container, such as `registerInstance`, replaces the service.
   *
   * Without `from`, the class is constructed with its services, and its method `start(signal)` is awaited. If that method
   * fails, the instance is disposed. Once a class with that method has been provided, every container refuses to
   * construct the class as an ordinary service, because that instance would never start.
   */
  provide<T, const D extends InjectList | undefined = InjectList | undefined>(
    service: Class<T> & TakesServices<D>,
    options?: ProvideOptions<NoInfer<T>, D>,
  ): this;
  /**
   * Declares a singleton under a string or a symbol. `start` builds it with `from`. The products that are built inside the
   * service are disposed right after the service.
   */
  provide<T>(
    service: string | symbol,
    options: ProvideOptions<T, undefined> & { readonly from: unknown },
  ): this;
  provide(service: unknown, options?: ProvideOptions): this {
    declareService(scopeOf(this), service, options);
    return this;
  }

  /**
   * Starts the provided services of this registry. An isolated scope also starts its own instances of its ancestors'.
   *
   * It first checks `input` for every `from`, as `validateInput` does, and opens nothing if there are issues. It then
   * creates each service as soon as the services that it depends on have started. A dependency counts if it is reached by
   * a constructor's parameter, a factory class, `service()`, `context.buildAsync` or a `useFactory`, also through
   * ordinary services. `delay()`, `context.build` and a `resolve` in a constructor do not wait. A `useFactory` and a
   * transient service's constructor may run more than once.
   *
   * If services fail, the others run to their end. The call then disposes the registry, and rejects with one `BuildError`
   * that lists each failure. The next `dispose` reports any failure of that disposal. If `signal` aborts, the call begins
   * the disposal and rejects at once. A service that is still starting is disposed on arrival, and a later `dispose` waits
   * for such a service only if it has a `timeout`.
   *
   * A further call creates only what has not started, and leaves the registry open if it fails. It waits for any earlier
   * call, so a service must not await `start` of its own registry.
   */
  start(input?: unknown, options?: { readonly signal?: AbortSignal | undefined }): Promise<void> {
    return startServices(scopeOf(this), input, options?.signal);
  }

  /**
   * Removes this registry's own registrations of the token, with their tags, and returns whether there was any. With
   * `source`, only that factory is removed. A registration with a lower priority, or a parent's, then applies again.
   *
   * To remove a wrapper, pass the function that was given to `wrap` as `source`. Without `source`, wrappers stay.
   * Nothing is disposed before the registry is.
   */
  unregister(token: Token, ...given: [source?: object]): boolean {
    scopeOf(this).assertOpen('unregister a factory');
    assertToken(token, 'Cannot unregister a factory');
    const [source] = given;
    // An `undefined` source is probably a class that has not loaded yet, and must not remove every registration.
    if (given.length && Object(source) !== source)
      refuse(
        `Cannot unregister a factory of ${nameOf(token)}`,
        expected('the source that was registered', source),
      );
    return scopeOf(this).remove(token, source);
  }

  /**
   * Puts a wrapper around whichever factory builds the token, at any depth, here and in child scopes. `wrap` receives
   * `inner`, a key that builds the token without this wrapper, and returns a token or a factory function, as in
   * `(inner) => pipe(inner, log)`. The wrapper that is added last is the outermost.
   *
   * - A wrapper cannot be a factory class, and does not run for an absent required field.
   * - The wrapper of a class token need not return an instance of the class, but must not return `null` or `undefined`.
   * - A family's wrapper does not run when a name is built directly, nor a name's wrapper when its subclass is.
   * - `toPlain`, JSON Schema, `exact` and forms ignore wrappers.
   */
  wrap<K extends Token>(token: K, wrap: (inner: Key<OutputOf<K>, InputOf<K>>) => WrapperSource<K>): this {
    scopeOf(this).assertOpen('wrap a factory');
    scopeOf(this).wrap(toWrapping(token, wrap));
    return this;
  }

  /**
   * Returns whether the token has a factory: either one that is registered in this registry or a parent, or a built-in
   * one, as for a model or a `listOf`. A scalar such as `String` counts only if a factory is registered for it.
   */
  has(token: Token): boolean {
    const { kind } = scopeOf(this).planner.resolve(token).definition;
    return kind !== 'missing' && kind !== 'scalar';
  }

  /** Returns the subclass of `base` that is registered with this tag, or `undefined` if there is none. */
  typeFor<T>(base: Class<T>, tag: Tag): Class<T> | undefined {
    assertClass(base, 'Cannot look up a tag');
    const types = isTag(tag) ? scopeOf(this).table.variantsFor(base, String(tag)) : [];
    if (types.length > 1)
      throw buildError(base, [issue('DUPLICATE_TAG', duplicateTag(base, String(tag), types))]);
    return castToTokenType(types.find(isClass));
  }

  /**
   * Returns the tags that this registry can build for a family, a `oneOf` or any token that has named factories. The
   * tags are in the order of registration, with a parent's first.
   */
  variantsOf(token: Token): string[] {
    assertToken(token, 'Cannot list the variants');
    return tagsOfVariants(token, scopeOf(this).planner);
  }

  /**
   * Returns a function that builds the token from an input. Each call uses the registrations that exist at that time.
   */
  factoryFor<K extends Token>(token: K): (input: InputOf<K>) => OutputOf<K> {
    return (input) => this.build(token, input);
  }

  /**
   * Returns a Standard Schema that builds the token with this registry, for any framework that accepts such schemas.
   * Invalid input is returned as issues, and any other error is thrown.
   *
   * The schema is async unless `sync` is set. The option `scope` is a function that is called for each value and
   * returns the registry to build with, such as the current request's scope.
   *
   * The schema's `validate` takes a signal as `libraryOptions.signal`, and shortens path steps of over 256 characters.
   */
  schemaFor<K extends Token, const Sync extends boolean = false>(
    token: K,
    options?: { readonly sync?: Sync | undefined; readonly scope?: (() => Registry) | undefined },
  ): StandardSchema<OutputOf<K>, InputOf<K>, Sync, WithJsonSchema> {
    assertToken(token, 'Cannot make a schema');
    const { sync = false, scope = (): Registry => this } = options ?? {};
    assertFunction(scope, 'Cannot make a schema', 'a function that gives the scope');
    const getBuildScope = (): Scope => {
      const registry: unknown = scope();
      if (registry instanceof Registry) return scopeOf(registry).forBuild();
      const given = ignoreRejection(registry) ? 'a promise' : quote(registry);
      throw new TypeError(`The scope of schemaFor() must give a Registry, but it gave ${given}`);
    };
    return castToTokenType(
      standardSchema(token, scopeOf(this), getBuildScope, { sync, hasScope: !!options?.scope }),
    );
  }

  /**
   * Returns the JSON Schema of a token's input, without running any factory. The default target is draft 2020-12.
   *
   * A Standard Schema is run on `undefined`, to learn whether its field is required. In a `pipe`, a schema after a scalar,
   * a list or a dictionary adds its limits. Nesting beyond `maxDepth` or 1,000 levels is `{}`.
   *
   * Definitions have these names, of which only a numbered name depends on the order of the calls:
   *
   * - `Cat` is the input of `Cat`. For a family's variant this includes the tag, and `CatUntagged` does not.
   * - `CatOutput` and `CatResponse` are its output and its response.
   * - `Cat_kind_cat` is `Cat` with the tag that `oneOf('kind', { cat: Cat })` adds.
   * - A family that refers to itself has the family's name.
   * - `Shared_0k3x9ab` is an unnamed token that is recursive, or is large and used twice. The suffix is a hash.
   * - `Cat2` is a later schema whose name is taken: another class, or `Cat` under other registrations.
   */
  jsonSchemaFor(
    token: Token,
    options?: { readonly target?: 'draft-2020-12' | 'draft-07' | 'openapi-3.0' | undefined },
  ): Record<string, unknown> {
    assertToken(token, 'Cannot make a JSON Schema');
    return jsonSchemaOf(token, INPUT, options?.target ?? 'draft-2020-12', scopeOf(this));
  }

  /**
   * Builds each input of an iterable, an async iterable or a stream, and yields the products in order. Inputs are read
   * only as fast as the products are consumed. A `break`, an error or an abort closes the source.
   */
  buildEach<K extends Token, I extends InputOf<K>>(
    token: K,
    inputs: (Iterable<I> | AsyncIterable<I>) & object,
    options: EachOptions<I> = {},
  ): AsyncIterableIterator<OutputOf<K>> {
    return castToTokenType(stream(scopeOf(this).forBuild(), token, inputs, options as EachOptions));
  }

  /**
   * Creates a child registry, which inherits the registrations and can override them. Its services come from a new child
   * container, or from `options.container`, which the scope does not dispose. If several open scopes have the same
   * container, a service that injects `Registry` gets the newest scope.
   *
   * With `isolated`, the scope is a second copy of the application, for a test or a tenant. It has its own instance of
   * every singleton class, singleton factory and provided service of its ancestors, and its child scopes share those
   * instances. Values from `registerInstance` and `instanceCachingFactory` are still shared with the ancestors. So are
   * the services that tsyringe's own resolver gives: in a container from `createChildContainer()`, and to a class with
   * `@autoInjectable()`.
   */
  createScope(options?: {
    readonly container?: DependencyContainer | undefined;
    readonly isolated?: boolean | undefined;
  }): Registry {
    scopeOf(this).assertOpen('create a scope');
    if (options === undefined) return new Registry(undefined, scopeOf(this));
    const { container, isolated = false } = Object(options) as NonNullable<typeof options>;
    if (isContainer(options) || (container !== undefined && !isContainer(container)))
      throw new TypeError('Cannot create a scope: pass a tsyringe container as createScope({ container })');
    if (typeof isolated !== 'boolean')
      throw new TypeError(
        `Cannot create a scope: isolated must be true or false, but it is ${quote(isolated)}`,
      );
    if (isolated && container)
      throw new TypeError(
        'Cannot create a scope: an isolated scope makes its own container. Register the services in scope.container',
      );
    return new Registry({ container }, scopeOf(this), isolated);
  }

  /**
   * Clears this registry's cache of factory instances and services, and disposes nothing. The container's singletons and the
   * provided services keep their instances. After `container.reset()`, it registers `Registry` and the provided services again.
   */
  clearInstances(): void {
    scopeOf(this).clearInstances();
    restoreProvider();
    if (!scopeOf(this).disposed) providedServicesOf(scopeOf(this));
  }

  /**
   * Checks the registrations without creating any instance. Throws one `BuildError` that lists the problems, such as
   * missing factories, missing services and duplicate tags.
   */
  validate(): void {
    scopeOf(this).assertOpen('validate the registry');
    const scope = scopeOf(this);
    const [first, ...others] = [
      ...wiringIssues(withProvidedServices(scope)),
      ...providedServiceIssues(scope),
    ];
    if (first) throw new BuildError('The registry is not valid', [first, ...others]);
  }

  /**
   * Checks an input without making any product, as for a `--check` flag or before a reload. Rejects with the
   * `BuildError` that lists the input's issues.
   *
   * It runs scalars, schemas, codecs, defaults, tags, `exact`, the limits and the ids of `instanceIn`, also for the
   * arguments of `construct` and the entries of models. It runs a `check` whose parts are all plain data, and which
   * builds nothing through its context. It calls no factory, `key` function, constructor, function step, computed value
   * or provider, and skips whatever needs their result. It checks no id of `withId` or `refTo`, and skips a `schemaFor`
   * token. A wrapper function is not called, and the token inside the wrapper is checked.
   *
   * So a build may find more issues. Each issue found here is also one of a build, unless a wrapper function changes the
   * input or catches the error.
   */
  async validateInput(token: Token, input: unknown): Promise<void> {
    const failure = await inputFailure(scopeOf(this), token, input);
    if (failure) throw failure.toError(token, input);
  }

  /** Returns the tokens, factories and services as plain JSON. Pass the result to `toMermaid` to draw a diagram. */
  describe(): Description {
    return describe(withProvidedServices(scopeOf(this)));
  }
}

function scopeOf(registry: Registry): Scope {
  return BaseRegistry.scopeOf(registry);
}

function makeCentral(Type: typeof Registry): Registry {
  provideRegistry(Type, (registry) => scopeOf(registry as Registry).root);
  const central = new Type({ container: globalContainer });
  setCentralRegistry(central);
  return central;
}
