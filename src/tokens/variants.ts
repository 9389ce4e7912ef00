import { choiceBases, fallbacks } from '../core/choice-roles';
import type { ChoiceDefinition } from '../core/definition';
import { nameOf } from '../core/inspect';
import type { Class, InstanceOf, Key, OutputOf, Path, Tag, Token, TokenOf } from '../core/types';
import { ignoreRejection, propertyOf } from '../core/values';
import { Composite } from '../engine/composite';
import { fieldAt, notARecord } from '../engine/input-access';
import type { Plan } from '../engine/plan';
import { assertClass, assertToken, refuse, RegistrationError } from '../errors/registration-error';
import { joinedName, quote } from '../errors/text';
import { isAbsentField } from '../plans/absent-field';
import { FieldPart } from '../plans/aggregate-part';
import { Choice } from '../plans/choice';

/** Says where the tag is: a field name, a path to a nested field, or a function that returns the input's tag. */
export type By<I> = string | Path | ((input: I) => Tag | null | undefined);

/** The options of `oneOf`, `subtypeOf` and `family`. */
export interface VariantOptions<F extends Token = Token> {
  /** The token to build if the input's tag is missing or unknown. */
  readonly fallback?: F | undefined;
}

/**
 * Returns a token for a discriminated union with a fixed set of variants. `by` says where the input's tag is, and
 * `variants` maps each tag to the token to build.
 */
export function oneOf<V extends Readonly<Record<string, Token>>, I = unknown, F extends Token = never>(
  by: By<I>,
  variants: V,
  options?: VariantOptions<F>,
): Key<OutputOf<V[keyof V]> | OutputOf<NoInfer<F>>, I> {
  const tokens = new Map(Object.entries(variants));
  for (const [tag, token] of tokens)
    assertToken(token, `Cannot make a oneOf with the tag ${quote(tag)}`, 'oneOf');
  const name = joinedName([...new Set(Array.from(tokens.values(), nameOf))], ' | ') || 'never';
  return variantKey(name, by, options?.fallback, { variants: tokens });
}

/**
 * Returns a token that builds the subclass or the named factory of `base` that has the input's tag. `by` says where
 * the tag is. Unlike with `oneOf`, variants can be added later.
 *
 * After `register(Base, subtypeOf(Base, by))`, building `Base` itself selects a subclass. Such a base class is called a
 * family.
 */
export function subtypeOf<B extends Class, I = unknown>(
  base: B,
  by: By<I>,
  options?: VariantOptions<TokenOf<InstanceOf<B>>>,
): Key<InstanceOf<B>, I> {
  assertClass(base, 'Cannot make a subtypeOf');
  choiceBases.add(base);
  return variantKey(`a subtype of ${nameOf(base)}`, by, options?.fallback, { base });
}

/**
 * Returns a family for a type that has no base class, such as an interface or a function. The family needs no
 * registration, and builds the factory that is registered for `named(family, tag)`. `by` says where the input's tag is.
 */
export function family<T, I = unknown>(
  name: string,
  by: By<I>,
  options?: VariantOptions<TokenOf<T>>,
): Key<T, I> {
  if (typeof name !== 'string')
    refuse(
      'Cannot make a family',
      `expected a name, got ${quote(name)}. For a base class, use @discriminator`,
    );
  return variantKey(name, by, options?.fallback, { variants: new Map() });
}

function variantKey<T, I>(
  name: string,
  by: By<I>,
  fallback: Token | undefined,
  variants: Pick<ChoiceDefinition, 'variants' | 'base'>,
): Key<T, I> {
  if (typeof by !== 'string' && typeof by !== 'function' && !Array.isArray(by)) {
    throw new RegistrationError(
      'INVALID_FACTORY',
      `Cannot pick ${name} by ${quote(by)}: give a field name or a function, or an array of steps`,
    );
  }
  if (fallback !== undefined) {
    assertToken(fallback, `Cannot set the fallback for ${name}`);
    fallbacks.add(fallback);
  }
  const field = typeof by === 'function' ? by : fieldAt(by, `Cannot pick ${name}`);
  const definition: ChoiceDefinition = {
    kind: 'choice',
    by: typeof by === 'function' ? by : [by].flat(),
    fallback,
    ...variants,
    get owner() {
      return variants.base ?? key;
    },
  };
  const key: Key<T, I> = new Composite(name, definition, (planner) => {
    const tag =
      typeof field === 'function' ? tagByFunction(field, name) : new FieldPart(field, undefined, planner);
    return new Choice(planner, definition, tag);
  });
  return key;
}

function tagByFunction(by: (input: never) => unknown, name: string): Plan {
  return {
    run(input, context) {
      try {
        const tag = by(input as never);
        if (!ignoreRejection(tag)) return tag;
        return context.fail(
          'FACTORY_FAILED',
          `the tag function of ${name} returned a promise. Make it synchronous`,
        );
      } catch (thrown) {
        // A function such as `(input) => input.type` throws for an absent or null input. Report that as invalid input.
        if ((input === undefined || input === null) && propertyOf(thrown, 'name') === 'TypeError')
          return input === undefined && isAbsentField(context)
            ? context.refuse({ reason: 'missing' }, 'the field is missing')
            : notARecord(input, false, context);
        return context.caught(thrown, `reading the tag for ${name}`);
      }
    },
  };
}
