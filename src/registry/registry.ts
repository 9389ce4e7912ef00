import { isTag, isToken, nameOf } from '../core/inspect';
import { KeyToken, ownKeyOf } from '../core/key-token';
import type { Class, InputOf, OutputOf, Schema, Tag, Token, UnknownIfChecked } from '../core/types';
import { provenByToken } from '../core/values';
import { limitOf, type AsyncOptions, type EachOptions } from '../engine/options';
import { Failure } from '../engine/outcome';
import { startAsync, startSync } from '../engine/start';
import { isWatched } from '../engine/watch';
import { BuildError } from '../errors/build-error';
import { buildError, issue } from '../errors/issues';
import { assertClass, assertFunction, assertToken, RegistrationError } from '../errors/registration-error';
import { quote } from '../errors/text';
import { DISPOSED, duplicateTag, LOST_SCOPE, notAToken } from '../errors/wording';
import { Injector } from '../injection/injector';
import { provideRegistry, restoreProvider } from '../injection/registry-provider';
import { globalContainer, type Container, type DependencyContainer } from '../injection/tsyringe';
import { describe, type Description } from '../readers/describe';
import { jsonSchemaOf } from '../readers/json-schema/json-schema';
import { wiringIssues } from '../readers/validate';
import { stream } from '../streams/build-each';
import { declarationsOf } from './declarations';
import type {
  FactoryOptions,
  FactorySource,
  InjectList,
  NoSurplusInjects,
  RegistryOptions,
  RegistrySettings,
} from './options';
import { toRegistration } from './registration';
import { Scope } from './scope';
import { standardSchema, type StandardSchema } from './standard-schema';

// Lets the declarations compile in a project whose `lib` has no `await using`.
declare global {
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** What `tryBuild` returns. */
export type BuildResult<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: BuildError };

/** Maps tokens to factories, and builds with the services of one tsyringe container. */
export class Registry {
  readonly #scope: Scope;
  #disposal: Promise<void> | undefined;

  /** @internal The state behind a registry, for the functions that a bundler is to drop if they are unused. */
  static scopeOf(registry: Registry): Scope {
    return registry.#scope;
  }

  /** Makes an empty registry. */
  constructor(options?: RegistryOptions);
  /** @internal Makes a scope of `parent`. */
  constructor(options: undefined, parent: Scope);
  constructor(options: RegistryOptions = {}, parent?: Scope) {
    if (parent) {
      this.#scope = new Scope(Injector.under(parent.injector.container, this), parent);
      return;
    }
    checkSettings(options);
    const injector = options.container
      ? Injector.on(options.container as DependencyContainer & Container, this)
      : Injector.under(globalContainer, this);
    this.#scope = new Scope(injector);
    this.#scope.configure(options);
  }

  /** The tsyringe container that holds the services. */
  get container(): DependencyContainer {
    return this.#scope.injector.container as DependencyContainer & Container;
  }

  /** Changes the given settings, here and in the scopes that are made from now on. */
  configure(settings: RegistrySettings): this {
    this.#assertOpen('configure the registry');
    checkSettings(settings);
    this.#scope.configure(settings);
    return this;
  }

  /**
   * Registers a function, a factory object, a factory class or another key as the way to build a token.
   * Throws a `RegistrationError` if the token has a different one, unless `replace` is set.
   */
  register<
    K extends Token,
    F extends FactorySource<K, S, D>,
    S extends Schema | undefined = undefined,
    const D extends InjectList | undefined = undefined,
  >(token: K, source: F & NoSurplusInjects<F, D>, options?: FactoryOptions<S, D>): this {
    this.#assertOpen('register a factory');
    // A decorated class keeps what its decorator said, above all its schema.
    const declared = declarationsOf(source).find((declaration) => declaration.token === token);
    this.#scope.add([toRegistration(token, source, { ...declared?.options, replace: false, ...options })]);
    return this;
  }

  /** Registers decorated classes here. It takes them by value, so a bundler keeps them. Harmless twice. */
  use(...classes: readonly Class[]): this {
    this.#assertOpen('register a factory');
    const declarations = classes.flatMap((type, index) => {
      const declared = declarationsOf(type);
      if (declared.length) return declared;
      // A model with no decorator builds in any registry. To register it lets `validate` and `describe` see it.
      const source = ownKeyOf(type);
      if (source instanceof KeyToken)
        return this.#scope.table.find(type) ? [] : [{ token: type, source, options: {} }];
      const problem = isToken(type)
        ? `${nameOf(type)} has no @factory, @builtFrom or @discriminator, and is no model`
        : notAToken(type);
      throw new RegistrationError('INVALID_FACTORY', `Cannot use argument ${index + 1}: ${problem}`);
    });
    this.#scope.add(declarations.map(({ token, source, options }) => toRegistration(token, source, options)));
    return this;
  }

  /** Whether the token has a factory: one registered here or in a parent, or its own. */
  has(token: Token): boolean {
    const { kind } = this.#scope.planner.resolve(token).definition;
    return kind !== 'missing' && kind !== 'scalar';
  }

  /** The subclass of `base` that is registered with this tag, if there is one. */
  typeFor<T>(base: Class<T>, tag: Tag): Class<T> | undefined {
    assertClass(base, 'Cannot look up a tag');
    const types = isTag(tag) ? this.#scope.table.variantsFor(base, String(tag)) : [];
    if (types.length > 1)
      throw buildError(base, [issue('DUPLICATE_TAG', duplicateTag(base, String(tag), types))]);
    return provenByToken(types[0]);
  }

  /** `build` for one token, as a function of the input alone. It follows later registrations. */
  factoryFor<K extends Token>(token: K): (input: InputOf<K>) => OutputOf<K> {
    return (input) => this.build(token, input);
  }

  /**
   * A Standard Schema that builds the token here, for any framework that takes one. An input error gives its
   * issues, and any other error is thrown. It is async unless `sync` is set. `scope` is called for each value, and
   * gives the registry to build in, such as that of the current request.
   */
  schemaFor<K extends Token, const Sync extends boolean = false>(
    token: K,
    options?: { readonly sync?: Sync | undefined; readonly scope?: (() => Registry) | undefined },
  ): StandardSchema<OutputOf<K>, InputOf<K>, Sync> {
    assertToken(token, 'Cannot make a schema');
    const { sync = false, scope = (): Registry => this } = options ?? {};
    assertFunction(scope, 'Cannot make a schema', 'a function that gives the scope');
    const building = (): Scope => {
      const registry: unknown = scope();
      if (registry instanceof Registry) return registry.#forBuild();
      throw new TypeError(`The scope of schemaFor() must give a Registry, but it gave ${quote(registry)}`);
    };
    return provenByToken(standardSchema(token, this.#scope, building, sync));
  }

  /** The JSON Schema of a token's input, by default in draft 2020-12. It runs no factory. */
  jsonSchemaFor(
    token: Token,
    options?: { readonly target?: 'draft-2020-12' | 'draft-07' | 'openapi-3.0' | undefined },
  ): Record<string, unknown> {
    assertToken(token, 'Cannot make a JSON Schema');
    return jsonSchemaOf(token, 'input', options?.target ?? 'draft-2020-12', this.#scope);
  }

  /** Builds a token from an input, or throws a `BuildError` with every issue. */
  build<K extends Token, I = never>(token: K, input: InputOf<K> | UnknownIfChecked<K, I>): OutputOf<K> {
    return provenByToken(startSync(this.#forBuild(), token, input, true));
  }

  /** Like `build`, but returns the error. */
  tryBuild<K extends Token, I = never>(
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
  ): BuildResult<OutputOf<K>> {
    const outcome = startSync(this.#forBuild(), token, input);
    if (!(outcome instanceof Failure)) return { ok: true, value: provenByToken(outcome) };
    return { ok: false, error: outcome.toResultError(token, input) };
  }

  /** Like `build`, but awaits async factories and schemas at any depth, side by side. */
  buildAsync<K extends Token, I = never>(
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
    options: AsyncOptions = {},
  ): Promise<OutputOf<K>> {
    const scope = this.#forBuild();
    return new Promise((resolve, reject) => {
      startAsync(scope, token, input, options, (outcome) => {
        if (outcome instanceof Failure) reject(outcome.toError(token, input));
        else resolve(provenByToken(outcome));
      });
    });
  }

  /**
   * Builds each input of an iterable, an async iterable or a stream, in order, and reads only as fast as it
   * is consumed. It closes the source on a break, an error or an abort.
   */
  buildEach<K extends Token, I extends InputOf<K>>(
    token: K,
    inputs: (Iterable<I> | AsyncIterable<I>) & object,
    options: EachOptions<I> = {},
  ): AsyncIterableIterator<OutputOf<K>> {
    return provenByToken(stream(this.#forBuild(), token, inputs, options as EachOptions));
  }

  /** A child registry on a child container. It sees the registrations of this one, and may shadow them. */
  createScope(): Registry {
    this.#assertOpen('create a scope');
    return new Registry(undefined, this.#scope);
  }

  /** Forgets the factory instances that this registry holds, and keeps the registrations. */
  clearInstances(): void {
    this.#scope.clearInstances();
    restoreProvider();
  }

  /** Throws one `BuildError` with the missing factories, missing services and tag clashes. It makes nothing. */
  validate(): void {
    this.#assertOpen('validate the registry');
    const [first, ...others] = wiringIssues(this.#scope);
    if (first) throw new BuildError('The registry is not valid', [first, ...others]);
  }

  /** The tokens, factories and services as plain JSON, which `toMermaid` draws. */
  describe(): Description {
    return describe(this.#scope);
  }

  /**
   * Ends this registry and its scopes' builds, and disposes the instances that it owns: dependents first,
   * each awaited, once. Rejects at the end with an `AggregateError` of those that failed.
   */
  dispose(): Promise<void> {
    return (
      this.#disposal?.catch(() => undefined) ?? (this.#disposal = this.#scope.dispose() ?? Promise.resolve())
    );
  }

  /** Calls `dispose`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** @internal Where a runtime has no `Symbol.asyncDispose`, compilers look for this one. */
  [Symbol.for('Symbol.asyncDispose')](): Promise<void> {
    return this.dispose();
  }

  #forBuild(): Scope {
    if (isWatched() && this.#scope.injector.central) throw new Error(LOST_SCOPE);
    return this.#scope;
  }

  #assertOpen(action: string): void {
    if (this.#scope.disposed) throw new BuildError(`Cannot ${action}`, [issue('DISPOSED', DISPOSED)]);
  }
}

function checkSettings(settings: RegistrySettings): void {
  for (const name of ['maxAttemptIssues', 'maxDepth', 'maxItems'] as const)
    limitOf(name, settings[name] ?? 1);
  // An environment variable of "false" would turn one on.
  for (const name of ['strict', 'quoteInput'] as const) {
    if (typeof (settings[name] ?? false) !== 'boolean')
      throw new TypeError(`${name} must be true or false, but it is ${quote(settings[name])}`);
  }
  if (typeof (settings.message ?? quote) !== 'function')
    throw new TypeError(`message must be a function, but it is ${quote(settings.message)}`);
}

provideRegistry(Registry);
