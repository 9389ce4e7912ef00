import { provenByToken } from '../core/casts';
import { nameOf } from '../core/inspect';
import type { Class, InstanceOf, Key, OutputOf, Path, Tag, Token, TokenOf } from '../core/types';
import { Composite } from '../engine/composite';
import { fieldAt } from '../engine/input-access';
import type { Plan, Planner } from '../engine/plan';
import { assertClass, assertToken, RegistrationError } from '../errors/registration-error';
import { quote } from '../errors/text';
import { FieldPart } from '../plans/aggregate-part';
import { Choice, type Variants } from '../plans/choice';

/** The field that holds the tag, the steps that lead to it, or a function that finds it in the input. */
export type By<I> = string | Path | ((input: I) => Tag | null | undefined);

/** The options of `oneOf` and `subtypeOf`. */
export interface VariantOptions<F extends Token = Token> {
  /** Built from an input whose tag is missing or unknown. */
  readonly fallback?: F | undefined;
}

/** A token for a closed set of variants, chosen by tag. It builds their exact union. */
export function oneOf<V extends Readonly<Record<string, Token>>, I = unknown, F extends Token = never>(
  by: By<I>,
  variants: V,
  options?: VariantOptions<F>,
): Key<OutputOf<V[keyof V]> | OutputOf<NoInfer<F>>, I> {
  const uses = Object.entries(variants).map(([tag, token]) => {
    assertToken(token, `Cannot make a oneOf with the tag ${quote(tag)}`);
    return { token, as: tag };
  });
  const tokens = new Map(uses.map(({ token, as }) => [as, [token]]));
  const name = [...new Set(uses.map(({ token }) => nameOf(token)))].join(' | ') || 'never';
  const tags = [...tokens.keys()];
  return variantKey(name, by, options?.fallback, {
    uses,
    withTag: (tag) => tokens.get(tag) ?? [],
    tags: () => tags,
  });
}

/**
 * A token for an open set of variants: the subclasses of `base` that are registered with a `tag`.
 * Registering it for `base` itself makes that class a family.
 */
export function subtypeOf<B extends Class, I = unknown>(
  base: B,
  by: By<I>,
  options?: VariantOptions<TokenOf<InstanceOf<B>>>,
): Key<InstanceOf<B>, I> {
  assertClass(base, 'Cannot make a subtypeOf');
  return variantKey(`a subtype of ${nameOf(base)}`, by, options?.fallback, {
    base,
    withTag: (tag, planner) => planner.variantsFor(base, tag),
    tags: (planner) => planner.tagsUnder(base),
  });
}

function variantKey<T, I>(
  name: string,
  by: By<I>,
  fallback: Token | undefined,
  variants: Variants,
): Key<T, I> {
  if (typeof by !== 'string' && typeof by !== 'function' && !Array.isArray(by)) {
    throw new RegistrationError(
      'INVALID_FACTORY',
      `Cannot pick ${name} by ${quote(by)}: give a field name or a function, or an array of steps`,
    );
  }
  if (fallback !== undefined) assertToken(fallback, `Cannot set the fallback for ${name}`);
  const field = typeof by === 'function' ? by : fieldAt(by, `Cannot pick ${name}`);
  const at = typeof by === 'function' ? undefined : [by].flat();

  const prepare = (planner: Planner): Choice => {
    const tag =
      typeof field === 'function' ? tagByFunction(field, name) : new FieldPart(field, undefined, planner);
    return new Choice(planner, variants, tag, at, fallback);
  };
  const uses = [...(variants.uses ?? []), ...(fallback ? [{ token: fallback, as: 'fallback' }] : [])];
  return provenByToken(new Composite(name, { uses, base: variants.base }, prepare));
}

function tagByFunction(by: (input: never) => unknown, name: string): Plan {
  return {
    run(input, context) {
      try {
        return by(provenByToken<never>(input));
      } catch (thrown) {
        return context.caught(thrown, `reading the tag for ${name}`);
      }
    },
  };
}
