import { fault } from '../errors/fault';
import { assertClass, assertToken, RegistrationError } from '../errors/registration-error';
import { quote } from '../errors/text';
import { duplicateTag, missingTag, unknownTag } from '../errors/wording';
import { isTag, nameOf } from '../tokens/inspect';
import { KeyToken } from '../tokens/key';
import { Link, planOf, type Planner, type Use } from '../tokens/plan';
import type { At, Class, InstanceOf, Key, OutputOf, Tag, Token, TokenOf } from '../tokens/types';
import { provenByToken } from '../tokens/casts';
import { openRecord, Field } from './fields';

/** The field that holds the tag, or a function that finds the tag in the input. */
export type By<I> = string | ((input: I) => Tag | null | undefined);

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
  return variantKey(name, by, options?.fallback, () => tokens, uses);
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
  return variantKey(
    `a subtype of ${nameOf(base)}`,
    by,
    options?.fallback,
    (scope) => scope.variantsOf(base),
    [],
    base,
  );
}

function variantKey<T, I>(
  name: string,
  by: By<I>,
  fallback: Token | undefined,
  variantsIn: (scope: Parameters<Planner>[0]) => ReadonlyMap<string, readonly Token[]>,
  uses: readonly Use[],
  base?: Class,
): Key<T, I> {
  if (typeof by !== 'string' && typeof by !== 'function') {
    throw new RegistrationError(
      'INVALID_FACTORY',
      `Cannot pick ${name} by ${quote(by)}: give a field name or a function`,
    );
  }
  if (fallback !== undefined) assertToken(fallback, `Cannot set the fallback for ${name}`);
  const field = typeof by === 'string' ? new Field(by) : undefined;

  function tagOf(input: unknown): unknown {
    if (typeof by === 'function') return by(provenByToken(input));
    openRecord(input, false);
    return field?.read(input);
  }

  const planner: Planner = (scope) => {
    const variants = variantsIn(scope);
    const otherwise = fallback && new Link(fallback);
    const links = new Map<unknown, Link>();

    function linkFor(tag: unknown): Link {
      const [token, ...rivals] = (isTag(tag) && variants.get(String(tag))) || [];
      if (token && rivals.length)
        throw fault('DUPLICATE_TAG', duplicateTag(base, String(tag), [token, ...rivals])).under(field?.name);
      if (!token) return otherwise ?? refuse(tag, [...variants.keys()], field?.name);
      const link = new Link(token);
      links.set(tag, link);
      return link;
    }

    return planOf(`reading the tag for ${name}`, (input, runner) => {
      const tag = tagOf(input);
      return runner.run(links.get(tag) ?? linkFor(tag), input);
    });
  };
  return new KeyToken(name, planner, fallback ? [...uses, { token: fallback, as: 'fallback' }] : uses, base);
}

function refuse(tag: unknown, known: readonly string[], at: At | undefined): never {
  if (tag === undefined || tag === null) throw fault('MISSING_TAG', missingTag(known)).under(at);
  throw fault('UNKNOWN_TAG', unknownTag(tag, known)).under(at);
}
