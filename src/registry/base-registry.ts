import type { InputOf, OutputOf, Schema, Token, UnknownIfChecked } from '../core/types';
import { castToTokenType } from '../core/values';
import type { AsyncOptions } from '../engine/options';
import { Failure } from '../engine/outcome';
import { startAsync, startSync } from '../engine/start';
import type { BuildError } from '../errors/build-error';
import { Injector } from '../injection/injector';
import { globalContainer, type Container, type DependencyContainer } from '../injection/tsyringe';
import { declarationsOf } from './declarations';
import type { FactoryOptions, FactorySource, InjectList, NoSurplusInjects } from './options';
import { toRegistration } from './registration';
import { Scope } from './scope';

// Lets the declarations compile in a project whose `lib` has no `await using`.
declare global {
  interface SymbolConstructor {
    readonly asyncDispose: unique symbol;
  }
}

/** What `tryBuild` returns. */
export type BuildResult<T> =
  { readonly ok: true; readonly value: T } | { readonly ok: false; readonly error: BuildError };

const SCOPE = Symbol('scope');

/**
 * The part of a `Registry` that decorators and the plain `build` functions need. A bundler cannot drop a method, but
 * it can drop the subclass, and with it JSON Schema, streams and `validate`.
 */
export class BaseRegistry {
  readonly #scope: Scope;
  /** @internal Returns `#scope` to a caller that has only a proxy of the registry, on which `#scope` would throw. */
  readonly [SCOPE]: () => Scope = () => this.#scope;

  /** @internal The state behind a registry. */
  static scopeOf(registry: BaseRegistry): Scope {
    return #scope in registry ? registry.#scope : (registry as BaseRegistry)[SCOPE]();
  }

  /** @internal Makes a scope of `parent`, or else a root on `container`. */
  constructor(container: DependencyContainer | undefined, parent?: Scope) {
    if (parent) {
      this.#scope = new Scope(Injector.withChildOf(parent.injector.container, this), parent);
      return;
    }
    const injector = container
      ? Injector.withContainer(container as DependencyContainer & Container, this)
      : Injector.withChildOf(globalContainer, this);
    this.#scope = new Scope(injector);
  }

  /** The tsyringe container that holds the services. */
  get container(): DependencyContainer {
    return BaseRegistry.scopeOf(this).injector.container as DependencyContainer & Container;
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
    BaseRegistry.scopeOf(this).assertOpen('register a factory');
    // A decorated class keeps what its decorator said, above all its schema.
    const declared = declarationsOf(source).find((declaration) => declaration.token === token);
    BaseRegistry.scopeOf(this).add([
      toRegistration(token, source, { ...declared?.options, replace: false, ...options }),
    ]);
    return this;
  }

  /** Builds a token from an input, or throws a `BuildError` with every issue. */
  build<K extends Token, I = never>(token: K, input: InputOf<K> | UnknownIfChecked<K, I>): OutputOf<K> {
    return castToTokenType(startSync(BaseRegistry.scopeOf(this).forBuild(), token, input, true));
  }

  /** Like `build`, but returns the error. */
  tryBuild<K extends Token, I = never>(
    token: K,
    input: InputOf<K> | UnknownIfChecked<K, I>,
  ): BuildResult<OutputOf<K>> {
    const outcome = startSync(BaseRegistry.scopeOf(this).forBuild(), token, input);
    if (!(outcome instanceof Failure)) return { ok: true, value: castToTokenType(outcome) };
    return { ok: false, error: outcome.toResultError(token, input) };
  }

  /** Like `build`, but awaits async factories and schemas at any depth, side by side. */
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
   * Ends this registry and its scopes' builds, and disposes the instances that it owns: dependents first,
   * each awaited, once. Rejects at the end with an `AggregateError` of those that failed.
   */
  dispose(): Promise<void> {
    return BaseRegistry.scopeOf(this).dispose();
  }

  /** Calls `dispose`, for `await using`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.dispose();
  }

  /** @internal Where a runtime has no `Symbol.asyncDispose`, compilers look for this one. */
  [Symbol.for('Symbol.asyncDispose')](): Promise<void> {
    return this.dispose();
  }
}

let central: BaseRegistry | undefined;

/** The central registry. `Registry` makes it as that class loads, so it is a mere base only in a bundle without it. */
export function centralRegistry(): BaseRegistry {
  return (central ??= new BaseRegistry(globalContainer));
}

export function setCentralRegistry(registry: BaseRegistry): void {
  central = registry;
}
