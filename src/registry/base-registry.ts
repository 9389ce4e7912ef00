import type { Class, InputOf, OutputOf, Token, UnknownIfChecked } from '../core/types';
import { castToTokenType } from '../core/values';
import type { AsyncOptions } from '../engine/options';
import { Failure } from '../engine/outcome';
import { startAsync, startSync } from '../engine/start';
import type { BuildError } from '../errors/build-error';
import { quote } from '../errors/text';
import { Injector } from '../injection/injector';
import { globalContainer, type Container, type DependencyContainer } from '../injection/tsyringe';
import { declarationsOf } from './declarations';
import type { FactoryOptions, FactorySource, InjectList, NoSurplusInjects } from './options';
import { toRegistration } from './registration';
import { Scope } from './scope';

// Lets the package's `.d.ts` files compile in a project whose `lib` setting does not declare `Symbol.asyncDispose`.
declare global {
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** The result of `tryBuild` or `attempt`: either the product, or the error that lists every issue. */
export type BuildResult<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: BuildError };

const SCOPE = Symbol('scope');

/**
 * The members of `Registry` that the decorators and the standalone `build` functions need.
 *
 * They are in a separate base class to keep bundles small. A bundler cannot drop an unused method, but it can drop the
 * whole `Registry` subclass if that is unused, along with the code for JSON Schema, streams and `validate`.
 */
// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging -- addAsyncDispose adds the method
export class BaseRegistry {
  /** @internal The call is marked pure so that a bundler can drop this class. If the class stays, the call runs. */
  static readonly isDisposable = /* @__PURE__ */ addAsyncDispose(this);

  readonly #scope: Scope;
  /**
   * @internal Lets `scopeOf` get the scope from a `Proxy` of a registry. Reading `#scope` on a proxy would throw. The
   * constructor sets this property, because a bundler cannot drop a class that has a field with a computed key.
   */
  declare readonly [SCOPE]: () => Scope;

  /** @internal Returns the internal state of a registry. */
  static scopeOf(registry: BaseRegistry): Scope {
    return #scope in registry ? registry.#scope : (registry as BaseRegistry)[SCOPE]();
  }

  /** @internal Creates a child scope of `parent`, or a root registry. Without `container`, it gets a new container. */
  constructor(container: DependencyContainer | undefined, parent?: Scope, isIsolated = false) {
    this[SCOPE] = () => this.#scope;
    const injector = container
      ? Injector.withContainer(container as DependencyContainer & Container, this)
      : Injector.withChildOf(parent?.injector.container ?? globalContainer, this, isIsolated);
    this.#scope = new Scope(injector, parent);
  }

  /** The tsyringe container that holds the services. */
  get container(): DependencyContainer {
    return BaseRegistry.scopeOf(this).injector.container as DependencyContainer & Container;
  }

  /**
   * Registers how to build a token. The source is a function, a factory object, a factory class, a model, a key or a
   * schema. Throws a `RegistrationError` if the token already has a different factory with the same `priority`, unless
   * `replace` is set.
   *
   * - A decorated class keeps its decorator's options. Registering the same source again adds to its options and tags.
   * - A model that has a `build` method is taken for a factory class.
   * - A subclass does not inherit the factory of its parent class.
   */
  register<
    K extends Token,
    F extends FactorySource<K, S, D>,
    S extends Token | undefined = undefined,
    const D extends InjectList | undefined = undefined,
  >(
    token: K,
    source: F & NoSurplusInjects<F, D>,
    options?: FactoryOptions<S, D, NoInfer<OutputOf<K>>>,
  ): this {
    BaseRegistry.scopeOf(this).assertOpen('register a factory');
    // If `source` is a class with `@factory(token, options)`, start from the decorator's options. Otherwise,
    // registering the class by hand would drop its `schema` option, and the input would not be validated.
    const declared = declarationsOf(source).find((declaration) => declaration.token === token);
    BaseRegistry.scopeOf(this).add([
      toRegistration(token, source, { ...declared?.options, replace: false, ...options }),
    ]);
    return this;
  }

  /** Builds a token from an input and returns the product. Throws a `BuildError` that lists every issue. */
  build<K extends Token, I = never>(token: K, input: InputOf<K> | UnknownIfChecked<K, I>): OutputOf<K> {
    return castToTokenType(startSync(BaseRegistry.scopeOf(this).forBuild(), token, input, true));
  }

  /** Builds a token like `build`, but returns `{ ok: true, value }` or `{ ok: false, error }` instead of throwing. */
  tryBuild<K extends Token, I = never>(
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
  ): BuildResult<OutputOf<K>> {
    const outcome = startSync(BaseRegistry.scopeOf(this).forBuild(), token, input);
    if (!(outcome instanceof Failure)) return { ok: true, value: castToTokenType(outcome) };
    return { ok: false, error: outcome.toResultError(token, input) };
  }

  /** Builds a token like `build`, but awaits async factories and schemas at any depth. Parts run concurrently. */
  buildAsync<K extends Token, I = never>(
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
    options: AsyncOptions = {},
  ): Promise<OutputOf<K>> {
    const scope = BaseRegistry.scopeOf(this).forBuild();
    return new Promise((resolve, reject) => {
      startAsync(scope, token, input, options, (outcome) => {
        if (outcome instanceof Failure) reject(outcome.toError(token, input));
        else resolve(castToTokenType(outcome));
      });
    });
  }

  /**
   * Shuts the registry down. It first stops the provided services that have a `stop`, and still builds meanwhile. Then
   * further builds fail, here and in child scopes, and it disposes what it owns: its open child scopes, its products from
   * the newest to the oldest, and its factories and services, dependents first. If any step fails, the others still run,
   * and the promise rejects with an `AggregateError` of the first 100 failures.
   *
   * `timeout`, in milliseconds, limits each single wait, and is not a deadline for the whole call. It also applies to a
   * disposal that is already under way. With `timeout`, the call first waits for the running factories that have the
   * option `dispose`. Without it, a late product is disposed on arrival, and the next call reports a failure of that.
   *
   * A disposer that awaits this method, on its own registry or an ancestor, hangs until the `timeout`.
   */
  dispose(options?: { readonly timeout?: number | undefined }): Promise<void> {
    const timeout: unknown = options?.timeout;
    if (timeout === undefined || (typeof timeout === 'number' && timeout >= 0))
      return BaseRegistry.scopeOf(this).dispose(timeout);
    return Promise.reject(
      new RangeError(`timeout must be a number of milliseconds, but it is ${quote(timeout)}`),
    );
  }
}

// eslint-disable-next-line @typescript-eslint/no-unsafe-declaration-merging -- addAsyncDispose adds the method
export interface BaseRegistry {
  /** Calls `dispose`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void>;
}

/**
 * Adds the method that `await using` calls. It is not written in the class, because a bundler cannot drop a class that
 * has a computed key.
 */
function addAsyncDispose({ prototype }: Class): true {
  function value(this: BaseRegistry): Promise<void> {
    return this.dispose();
  }
  // Compiled `await using` code looks for the second symbol if the runtime has no `Symbol.asyncDispose`.
  for (const symbol of [Symbol.asyncDispose, Symbol.for('Symbol.asyncDispose')])
    Object.defineProperty(prototype, symbol, { value, writable: true, configurable: true });
  return true;
}

let central: BaseRegistry | undefined;

/**
 * Returns the central (default) registry. Normally it already exists, because loading the `Registry` class creates it.
 * If a bundler has dropped that class as unused, this function creates a `BaseRegistry` instead.
 */
export function centralRegistry(): BaseRegistry {
  return (central ??= new BaseRegistry(globalContainer));
}

export function setCentralRegistry(registry: BaseRegistry): void {
  central = registry;
}
