import { isTag, nameOf } from './core/inspect';
import { ownKeyOf } from './core/key-token';
import type { Class, OutputOf, Tag, Token } from './core/types';
import { assertClass, refuse, RegistrationError } from './errors/registration-error';
import { expected } from './errors/messages';
import { declareParameters } from './injection/parameters';
import { centralRegistry } from './registry/base-registry';
import { declare, declaredFamily } from './registry/declarations';
import type { FactoryOptions, IfFactoryFits, InjectList } from './registry/options';
import { toRegistration } from './registry/registration';
import type { Registry } from './registry';
import { constructionOf } from './tokens/construct';
import type { IfArgumentsFit } from './tokens/types/construct';
import type { IsModel } from './tokens/types/model';
import { subtypeOf, type By, type VariantOptions } from './tokens/variants';

interface Destination {
  /** The registry to register in. Defaults to the central registry. */
  readonly registry?: Registry | undefined;
}

/**
 * The options that every decorator of a product's class takes. The compiler does not know that class yet, so the
 * parameter of `dispose` needs an annotation, `T`, which the class must then match.
 */
interface ClassOptions<T> extends Destination, Pick<FactoryOptions, 'replace' | 'priority' | 'ownsParts'> {
  // A method, so that the annotation is also accepted if other type arguments are given and `T` stays `unknown`.
  /** Disposes an instance, and may be async. The scope that builds the instance calls this function. */
  dispose?(product: T): unknown;
}

type Making<T> = unknown extends T ? unknown : { readonly prototype: T };

/**
 * Registers the decorated class as the factory of `token`, and makes the class injectable. Works as a legacy decorator,
 * as a standard decorator and as a plain function call. Apply it several times to register the class for several
 * tokens.
 *
 * Decorators run from the bottom up, so put this decorator above one that replaces the class. Otherwise it registers
 * the class that was replaced.
 */
export function factory<
  K extends Token,
  S extends Token | undefined = undefined,
  const D extends InjectList | undefined = undefined,
>(
  token: K,
  options?: FactoryOptions<S, D, NoInfer<OutputOf<K>>> & Destination,
): <C>(target: IfFactoryFits<C, K, S, D>, context?: unknown) => C {
  return (given) => {
    const target = given as Class;
    const { registry, inject, ...rest } = options ?? {};
    const { form } = toRegistration(token, target, { inject, ...rest });
    if (form.kind !== 'class') {
      const problem = `@factory(${nameOf(token)}) goes on a class with a build method. Use register() for a function`;
      throw new RegistrationError('INVALID_FACTORY', problem);
    }
    // `inject` is stored on the class and left out of the registration. It then also applies if the class is registered
    // for another token, or is resolved directly by tsyringe.
    decorate(target, token, target, rest, registry);
    declareParameters(target, inject);
    return given as never;
  };
}

/**
 * Makes a class buildable without a separate factory: builds each of `tokens` from the input, and passes the results to
 * the constructor in order. Shorthand for `register(Class, construct(Class, tokens), options)`. Does not need
 * `emitDecoratorMetadata`.
 *
 * Decorators run from the bottom up, so put this decorator above one that replaces the class. Otherwise it registers
 * the class that was replaced.
 *
 * The parameter of the option `dispose` needs a type annotation.
 */
export function builtFrom<const Tokens extends readonly Token[], T = unknown>(
  tokens: Tokens,
  options?: Pick<FactoryOptions, 'tag' | 'schema'> & ClassOptions<T>,
): <C extends Making<T>>(target: IfArgumentsFit<C, Tokens, C>, context?: unknown) => C {
  return (target) => {
    const { registry, ...rest } = options ?? {};
    assertClass(target, 'Cannot apply @builtFrom');
    decorate(target, target, constructionOf(target, tokens, true), rest, registry);
    return target as never;
  };
}

/**
 * Makes a base class a family (a discriminated union): building the base class builds the subclass whose tag matches
 * the input. `by` is the field that holds the tag, a function that returns the tag, or `{ tag: 'onlyKey' }` or
 * `{ tag: 'ownKey' }` if the tag is a key. Shorthand for `register(Base, subtypeOf(Base, by))`. Set `options.tag` if
 * this family is itself a variant of another family.
 *
 * Subclasses are not yet defined when this decorator runs, so write a `fallback` as `lazy(() => Other)`.
 *
 * The parameter of the option `dispose` needs a type annotation.
 */
export function discriminator<I = unknown, T = unknown>(
  by: By<I>,
  options?: VariantOptions & Pick<FactoryOptions, 'tag'> & ClassOptions<T>,
): <C extends Class<T>>(target: C, context?: unknown) => C {
  return (target) => {
    const { registry, fallback, ...rest } = options ?? {};
    decorate(target, target, subtypeOf<Class, I>(target, by, { fallback }), rest, registry);
    return target;
  };
}

/**
 * Registers a model under one or more tags, so that a base class with `@discriminator` builds this model when the input
 * has one of those tags. Works as a legacy decorator, as a standard decorator and as a plain function call.
 *
 * A custom factory for the model wins at any priority.
 *
 * The parameter of the option `dispose` needs a type annotation.
 */
export function variant<T = unknown>(
  tag: Tag | readonly Tag[],
  options?: ClassOptions<T>,
): <C extends IsModel & Making<T>>(target: C, context?: unknown) => C {
  return (target) => {
    const { registry, ...rest } = options ?? {};
    assertClass(target, 'Cannot apply @variant');
    const place = `Cannot make ${nameOf(target)} a variant`;
    if (declaredFamily(target)) refuse(place, 'it is a family itself. Give its tag to @discriminator');
    const key =
      ownKeyOf(target) ?? refuse(place, 'it does not extend model(). Give its tag to @builtFrom or @factory');
    const tags: unknown[] = [tag].flat();
    if (!tags.length || !tags.every(isTag)) refuse(place, expected('a tag or several', tag));
    decorate(target, target, key, { ...rest, tag }, registry);
    return target;
  };
}

/**
 * Registers `source` as the way to build `token`. Also records the registration for the decorated class `type`, so that
 * `registry.use(type)` can repeat it in another registry.
 */
function decorate(
  type: Class,
  token: Token,
  source: unknown,
  options: FactoryOptions,
  registry = centralRegistry(),
): void {
  registry.register(token, source as never, options);
  declare(type, { token, source, options });
}
