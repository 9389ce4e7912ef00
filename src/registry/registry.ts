import { isTag, isToken, nameOf } from '../core/inspect';
import { KeyToken, ownKeyOf } from '../core/key-token';
import type { Class, InputOf, OutputOf, Tag, Token } from '../core/types';
import { castToTokenType, ignoreRejection } from '../core/values';
import { type EachOptions } from '../engine/options';
import { BuildError } from '../errors/build-error';
import { buildError, issue } from '../errors/issues';
import { duplicateTag, notAToken } from '../errors/messages';
import { assertClass, assertFunction, assertToken, RegistrationError } from '../errors/registration-error';
import { quote } from '../errors/text';
import { provideRegistry, restoreProvider } from '../injection/registry-provider';
import { globalContainer } from '../injection/tsyringe';
import { INPUT } from '../readers/json-schema/input';
import { jsonSchemaOf } from '../readers/json-schema/json-schema';
import { stream } from '../streams/build-each';
import { BaseRegistry, setCentralRegistry } from './base-registry';
import { declarationsOf } from './declarations';
import { describe, type Description } from './describe';
import type { RegistryOptions, RegistrySettings } from './options';
import { toRegistration } from './registration';
import type { Scope } from './scope';
import { applySettings, checkSettings } from './settings';
import { standardSchema, type StandardSchema } from './standard-schema';
import { wiringIssues } from './validate';

/** What makes a schema a Standard JSON Schema. The target is `draft-2020-12`, `draft-07` or `openapi-3.0`. */
// A user's declaration file can write out an alias that is not exported, but not an interface.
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

/** Maps tokens to factories, and builds with the services of one tsyringe container. */
export class Registry extends BaseRegistry {
  /** @internal It is marked pure so that it does not keep the class in a bundle. Wherever the class is, it runs. */
  static readonly central: Registry = /* @__PURE__ */ makeCentral(this);

  /** Makes an empty registry. */
  constructor(options?: RegistryOptions);
  /** @internal Makes a scope of `parent`. */
  constructor(options: undefined, parent: Scope);
  constructor(options: RegistryOptions = {}, parent?: Scope) {
    if (!parent) checkSettings(options);
    super(options.container, parent);
    if (!parent) applySettings(scopeOf(this), options);
  }

  /** Changes the given settings, here and in the scopes that are made from now on. */
  configure(settings: RegistrySettings): this {
    scopeOf(this).assertOpen('configure the registry');
    checkSettings(settings);
    applySettings(scopeOf(this), settings);
    return this;
  }

  /** Registers decorated classes here. It takes them by value, so a bundler keeps them. Harmless twice. */
  use(...classes: readonly Class[]): this {
    scopeOf(this).assertOpen('register a factory');
    const declarations = classes.flatMap((type, index) => {
      const declared = declarationsOf(type);
      if (declared.length) return declared;
      // A model with no decorator builds in any registry. To register it lets `validate` and `describe` see it.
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
    return this;
  }

  /** Whether the token has a factory: one registered here or in a parent, or its own. */
  has(token: Token): boolean {
    const { kind } = scopeOf(this).planner.resolve(token).definition;
    return kind !== 'missing' && kind !== 'scalar';
  }

  /** The subclass of `base` that is registered with this tag, if there is one. */
  typeFor<T>(base: Class<T>, tag: Tag): Class<T> | undefined {
    assertClass(base, 'Cannot look up a tag');
    const types = isTag(tag) ? scopeOf(this).table.variantsFor(base, String(tag)) : [];
    if (types.length > 1)
      throw buildError(base, [issue('DUPLICATE_TAG', duplicateTag(base, String(tag), types))]);
    return castToTokenType(types[0]);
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
  ): StandardSchema<OutputOf<K>, InputOf<K>, Sync, WithJsonSchema> {
    assertToken(token, 'Cannot make a schema');
    const { sync = false, scope = (): Registry => this } = options ?? {};
    assertFunction(scope, 'Cannot make a schema', 'a function that gives the scope');
    const building = (): Scope => {
      const registry: unknown = scope();
      if (registry instanceof Registry) return scopeOf(registry).forBuild();
      const given = ignoreRejection(registry) ? 'a promise' : quote(registry);
      throw new TypeError(`The scope of schemaFor() must give a Registry, but it gave ${given}`);
    };
    return castToTokenType(
      standardSchema(token, scopeOf(this), building, { sync, hasScope: !!options?.scope }),
    );
  }

  /** The JSON Schema of a token's input, by default in draft 2020-12. It runs no factory. */
  jsonSchemaFor(
    token: Token,
    options?: { readonly target?: 'draft-2020-12' | 'draft-07' | 'openapi-3.0' | undefined },
  ): Record<string, unknown> {
    assertToken(token, 'Cannot make a JSON Schema');
    return jsonSchemaOf(token, INPUT, options?.target ?? 'draft-2020-12', scopeOf(this));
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
    return castToTokenType(stream(scopeOf(this).forBuild(), token, inputs, options as EachOptions));
  }

  /** A child registry on a child container. It sees the registrations of this one, and may shadow them. */
  createScope(): Registry {
    scopeOf(this).assertOpen('create a scope');
    return new Registry(undefined, scopeOf(this));
  }

  /** Forgets the factory instances that this registry holds, and keeps the registrations. */
  clearInstances(): void {
    scopeOf(this).clearInstances();
    restoreProvider();
  }

  /** Throws one `BuildError` with the missing factories, missing services and tag clashes. It makes nothing. */
  validate(): void {
    scopeOf(this).assertOpen('validate the registry');
    const [first, ...others] = wiringIssues(scopeOf(this));
    if (first) throw new BuildError('The registry is not valid', [first, ...others]);
  }

  /** The tokens, factories and services as plain JSON, which `toMermaid` draws. */
  describe(): Description {
    return describe(scopeOf(this));
  }
}

function scopeOf(registry: Registry): Scope {
  return BaseRegistry.scopeOf(registry);
}

function makeCentral(Type: typeof Registry): Registry {
  provideRegistry(Type);
  const central = new Type({ container: globalContainer });
  setCentralRegistry(central);
  return central;
}
