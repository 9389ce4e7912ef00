import { cached } from '../../core/cached';
import {
  createLazyResolver,
  familiesOf,
  isFamily,
  tagPathOf,
  type Definition,
  type LazyResolver,
  type Meta,
  type Resolver,
} from '../../core/definition';
import { isClass, isSchema, nameOf } from '../../core/inspect';
import { ownDefinitionOf, ownKeyOf } from '../../core/key-token';
import { hasFact } from '../../core/kinds';
import type { Schema, Token } from '../../core/types';
import { scalarOf } from '../../scalars/scalars';
import { annotated } from './combine';
import type { Dialect } from './dialects';
import { filterKeywords, SharedFragment, type Fragment, type Keywords } from './fragment';
import { importDocument } from './imported';
import { requiresTag } from './tags';

/**
 * One of the three kinds of JSON that a token has a schema for: its input (what a build reads), its output (what
 * `JSON.stringify` writes for the built value), and its response (what `toPlain` writes).
 */
export interface Side {
  /** The suffix of each name in `$defs`, such as `Output` in `UserOutput`. It keeps the sides' names apart. */
  readonly suffix: string;
  /**
   * Whether a build can read this JSON, which is true of the input and the response. Such JSON includes the tags that
   * select variants, and must pass the `schema` option of the token's registration.
   */
  readonly isBuildInput: boolean;
  describe(definition: Definition, describer: Describer): Fragment;
  /** Returns the JSON Schema document that a Standard Schema gives for this side. */
  documentOf(schema: Schema, dialect: Dialect): Keywords;
  /** Describes the document's root token. A side needs this only if it describes the root differently from the rest. */
  describeRoot?(token: Token, describer: Describer): Fragment;
}

/** Converts tokens to fragments (schemas under construction) for one document. It never runs a user's factory. */
export interface Describer {
  readonly side: Side;
  readonly dialect: Dialect;
  readonly resolver: Resolver;
  readonly open: LazyResolver;
  /** Returns the fragment of a token, the same object each time. */
  readonly of: (token: Token) => Fragment;
  /** Returns the fragment of a Standard Schema, the same object each time. */
  readonly import: (schema: Schema) => Fragment;
  /** Caches the schema of each variant combined with its tag: by token, and then by name, tag path and tags. */
  readonly variants: Map<Token, Map<string, Fragment>>;
  /** Caches the definitions that are known to contain no `inherited` token at any depth. */
  readonly withoutInherited: Set<Definition>;
}

export function createDescriber(side: Side, dialect: Dialect, resolver: Resolver): Describer {
  const describer: Describer = {
    side,
    dialect,
    resolver,
    open: createLazyResolver(),
    of: memoized((token) => fragmentOf(token, describer)),
    import: memoized((schema) => importDocument(side.documentOf(schema, dialect), side.suffix)),
    variants: new Map(),
    withoutInherited: new Set(),
  };
  return describer;
}

function memoized<K>(make: (key: K) => Fragment): (key: K) => Fragment {
  const fragments = new Map<K, Fragment>();
  return (key) => cached(fragments, key, () => make(key));
}

function fragmentOf(token: Token, describer: Describer): Fragment {
  const { side, resolver } = describer;
  const { definition, schema, tag } = resolver.resolve(token);
  const firstSchema = side.isBuildInput ? schema : undefined;
  const make = (): Fragment => {
    let content: Fragment;
    if (!firstSchema) content = side.describe(definition, describer);
    else content = isSchema(firstSchema) ? describer.import(firstSchema) : describer.of(firstSchema);
    const keywords = filterKeywords(metaOf(token, definition) ?? {}, (keyword) => keyword !== 'id');
    return Object.keys(keywords).length ? annotated(content, keywords) : content;
  };
  const name = baseNameOf(token, resolver);
  // Only `family()` makes a choice with an empty list of variants and a name that the user gave.
  const isFamilyKey = definition.kind === 'choice' && definition.variants?.size === 0;
  if (name === undefined || (hasFact(definition, 'isOpaque') && !firstSchema))
    return new SharedFragment(make, undefined, isFamilyKey ? () => nameOf(token) + side.suffix : undefined);

  // A subclass that is chosen by a tag may need two definitions. `Cat` is the schema that requires the tag, which is
  // used where the base class is built. If the class's own schema does not require the tag, it is named `CatUntagged`.
  const lacksItsTag = (): boolean => {
    const [family] = isClass(token) && tag !== undefined ? familiesOf(token, resolver) : [];
    const at = family && tagPathOf(family);
    return !!at && !requiresTag(fragment, at, [tag ?? []].flat());
  };
  const fragment: Fragment = new SharedFragment(
    make,
    () => `${name}${side.isBuildInput && lacksItsTag() ? 'Untagged' : ''}${side.suffix}`,
  );
  return fragment;
}

/**
 * Returns a token's name in `$defs`, before any suffix: its `meta.id`, or else its class name. Returns `undefined` for
 * a token with neither.
 */
export function baseNameOf(token: Token, resolver: Resolver): string | undefined {
  const id = metaOf(token, resolver.resolve(token).definition)?.id;
  if (id !== undefined) return id;
  if (!isClass(token) || isSchema(token) || scalarOf(token)) return undefined;
  return typeof token.name === 'string' && token.name ? token.name : 'Anonymous';
}

/** Returns the option `meta` of an object, or of the model that is the base of a family. */
export function metaOf(token: Token, definition: Definition): Meta | undefined {
  const own = isFamily(token, definition) ? ownDefinitionOf(ownKeyOf(token, true)) : definition;
  return own?.kind === 'object' ? own.meta : undefined;
}
