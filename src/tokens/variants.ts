import { choiceBases, fallbacks } from '../core/choice-roles';
import type { ChoiceDefinition, KeyTag } from '../core/definition';
import { nameOf } from '../core/inspect';
import type { Class, InstanceOf, Key, OutputOf, Path, Tag, Token, TokenOf } from '../core/types';
import { ignoreRejection, propertyOf } from '../core/values';
import { Composite } from '../engine/composite';
import { fieldAt, notARecord } from '../engine/input-access';
import type { Plan } from '../engine/plan';
import { assertClass, assertToken, refuse } from '../errors/registration-error';
import { joinedName, quote } from '../errors/text';
import { isAbsentField } from '../plans/absent-field';
import { FieldPart } from '../plans/aggregate-part';
import { Choice, Variants } from '../plans/choice';
import { keyChoice } from '../plans/key-choice';

/**
 * Says where the tag is: a field name, a path to a nested field, a key (`{ tag: 'onlyKey' }` or `{ tag: 'ownKey' }`),
 * or a function that returns the input's tag.
 */
export type By<I> = string | Path | KeyTag | ((input: I) => Tag | null | undefined);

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
  const checked = checkedBy(by, name);
  if (fallback !== undefined) {
    assertToken(fallback, `Cannot set the fallback for ${name}`);
    fallbacks.add(fallback);
  }
  const source =
    typeof checked === 'function' || 'tag' in checked ? checked : fieldAt(checked, `Cannot pick ${name}`);
  const definition: ChoiceDefinition = {
    kind: 'choice',
    by: checked,
    fallback,
    ...variants,
    get owner() {
      return variants.base ?? key;
    },
  };
  const key: Key<T, I> = new Composite(name, definition, (planner) => {
    if (typeof source === 'function') return new Choice(planner, definition, tagByFunction(source, name));
    return 'tag' in source
      ? keyChoice(source, new Variants(planner, definition))
      : new Choice(planner, definition, new FieldPart(source, undefined, planner));
  });
  return key;
}

/** Returns a copy of `by` in the form that a definition holds. Throws if `by` has none of the allowed forms. */
function checkedBy(by: unknown, name: string): ChoiceDefinition['by'] {
  if (typeof by === 'function') return by as (input: never) => unknown;
  if (typeof by === 'string' || Array.isArray(by)) return [by].flat() as Path;
  const { tag, separator, ...others } = Object(by) as Record<string, unknown>;
  if (!Object.keys(others).length) {
    if ((tag === 'onlyKey' || tag === 'ownKey') && separator === undefined) return { tag };
    if (tag === 'ownKey' && typeof separator === 'string' && separator) return { tag, separator };
  }
  return refuse(
    `Cannot pick ${name} by ${quote(by)}`,
    "give a field name or a function, or an array of steps. For a key, give { tag: 'onlyKey' }, { tag: 'ownKey' } or { tag: 'ownKey', separator: '/' }",
  );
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
