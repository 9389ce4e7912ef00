import { isTag, nameOf } from './core/inspect';
import { ownKeyOf } from './core/key-token';
import type { Class, Schema, Tag, Token } from './core/types';
import { assertClass, refuse, RegistrationError } from './errors/registration-error';
import { expected } from './errors/wording';
import { declareParameters } from './injection/parameters';
import { centralRegistry } from './registry/base-registry';
import { declare, declaredFamily } from './registry/declarations';
import type { FactoryOptions, IfFactoryFits, InjectList } from './registry/options';
import { toRegistration } from './registry/registration';
import type { Registry } from './registry/registry';
import { constructionOf } from './tokens/construct';
import type { IfArgumentsFit } from './tokens/types/construct';
import type { IsModel } from './tokens/types/model';
import { subtypeOf, type By, type VariantOptions } from './tokens/variants';

interface Destination {
  /** Registers there, not in the central registry. */
  readonly registry?: Registry | undefined;
}

/**
 * Registers a class as the factory of a token, and makes it injectable. It works as a legacy decorator, as
 * a standard decorator and as a plain call, and may be stacked.
 */
export function factory<
  K extends Token,
  S extends Schema | undefined = undefined,
  const D extends InjectList | undefined = undefined,
>(
  token: K,
  options?: FactoryOptions<S, D> & Destination,
): <C>(target: IfFactoryFits<C, K, S, D>, context?: unknown) => C {
  return (given) => {
    const target = given as Class;
    const { registry, inject, ...rest } = options ?? {};
    const { form } = toRegistration(token, target, { inject, ...rest });
    if (form.kind !== 'class') {
      const problem = `@factory(${nameOf(token)}) goes on a class with a build method. Use register() for a function`;
      throw new RegistrationError('INVALID_FACTORY', problem);
    }
    // The services go on the class and not in the registration, so its other tokens and tsyringe see them.
    decorate(target, token, target, rest, registry);
    declareParameters(target, inject);
    return given as never;
  };
}

/**
 * Makes a class build itself: each token is built from the input, and the results go to the constructor in
 * order. It is short for `register(Class, construct(Class, tokens), options)`, and needs no emitted metadata.
 */
export function builtFrom<const Tokens extends readonly Token[]>(
  tokens: Tokens,
  options?: Pick<FactoryOptions, 'tag' | 'schema' | 'replace'> & Destination,
): <C>(target: IfArgumentsFit<C, Tokens, C>, context?: unknown) => C {
  return (target) => {
    const { registry, ...rest } = options ?? {};
    assertClass(target, 'Cannot apply @builtFrom');
    decorate(target, target, constructionOf(target, tokens, true), rest, registry);
    return target as never;
  };
}

/**
 * Makes a base class a family: building it picks the subclass whose factory has the input's tag. It is short
 * for `register(Base, subtypeOf(Base, by))`. `tag` is for a family that is itself a variant of another.
 */
export function discriminator<I = unknown>(
  by: By<I>,
  options?: VariantOptions & Pick<FactoryOptions, 'tag' | 'replace'> & Destination,
): <C extends Class>(target: C, context?: unknown) => C {
  return (target) => {
    const { registry, fallback, ...rest } = options ?? {};
    decorate(target, target, subtypeOf<Class, I>(target, by, { fallback }), rest, registry);
    return target;
  };
}

/** Adds a model to its family, with one tag or several. It works as either kind of decorator and as a plain call. */
export function variant(
  tag: Tag | readonly Tag[],
  options?: Pick<FactoryOptions, 'replace'> & Destination,
): <C extends IsModel>(target: C, context?: unknown) => C {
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
