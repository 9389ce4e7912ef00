import {
  createLazyResolver,
  familiesOf,
  type Definition,
  type LazyResolver,
  type Meta,
  type Resolver,
} from '../../core/definition';
import { isClass, isSchema } from '../../core/inspect';
import { ownDefinitionOf, ownKeyOf } from '../../core/key-token';
import { hasFact } from '../../core/kinds';
import type { Schema, Token } from '../../core/types';
import { scalarOf } from '../../scalars/scalars';
import { annotated } from './combine';
import type { Dialect } from './dialects';
import { filterKeywords, SharedFragment, type Fragment, type Keywords } from './fragment';
import { importDocument } from './imported';
import { requiresTag } from './tags';

/** One kind of JSON that a token can describe: its input, its output or its response. */
export interface Side {
  /** Is appended to the name of each definition, so that two sides never use the same name. */
  readonly suffix: string;
  /**
   * Whether this is JSON that a build reads. Such JSON has the variants' tags, and passes a registration's
   * `schema`.
   */
  readonly isBuildInput: boolean;
  describe(definition: Definition, describer: Describer): Fragment;
  /** Returns the JSON Schema document that a Standard Schema gives for this side. */
  documentOf(schema: Schema, dialect: Dialect): Keywords;
  /** Describes a token at the root of a document, if that differs from the token anywhere else. */
  describeRoot?(token: Token, describer: Describer): Fragment;
}

/** Makes the fragments of one document. It runs no factory. */
export interface Describer {
  readonly side: Side;
  readonly dialect: Dialect;
  readonly resolver: Resolver;
  readonly open: LazyResolver;
  /** Returns the fragment of a token, the same object each time. */
  readonly of: (token: Token) => Fragment;
  /** Returns the fragment of a Standard Schema, the same object each time. */
  readonly import: (schema: Schema) => Fragment;
  /** The fragments of tagged variants, by token and then by tag. */
  readonly variants: Map<Token, Map<string, Fragment>>;
  /** The definitions that are known to have no `inherited` below them. */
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
  return (key) => {
    const fragment = fragments.get(key) ?? make(key);
    fragments.set(key, fragment);
    return fragment;
  };
}

function fragmentOf(token: Token, describer: Describer): Fragment {
  const { side, resolver } = describer;
  const { definition, schema, tag } = resolver.resolve(token);
  const firstSchema = side.isBuildInput ? schema : undefined;
  const make = (): Fragment => {
    const content = firstSchema ? describer.import(firstSchema) : side.describe(definition, describer);
    const keywords = filterKeywords(metaOf(token, definition) ?? {}, (keyword) => keyword !== 'id');
    return Object.keys(keywords).length ? annotated(content, keywords) : content;
  };
  const name = baseNameOf(token, resolver);
  if (name === undefined || (hasFact(definition, 'isOpaque') && !firstSchema))
    return new SharedFragment(make);

  // For a family's variant, `Cat` names the schema that requires the tag, and `CatUntagged` the schema that does not.
  const lacksItsTag = (): boolean => {
    const by = isClass(token) && tag !== undefined && familiesOf(token, resolver)[0]?.by;
    return typeof by === 'object' && !requiresTag(fragment, by, [tag ?? []].flat());
  };
  const fragment: Fragment = new SharedFragment(
    make,
    () => `${name}${side.isBuildInput && lacksItsTag() ? 'Untagged' : ''}${side.suffix}`,
  );
  return fragment;
}

/** Returns the start of the names of a token's definitions, or `undefined` if the token is written inline. */
export function baseNameOf(token: Token, resolver: Resolver): string | undefined {
  const id = metaOf(token, resolver.resolve(token).definition)?.id;
  if (id !== undefined) return id;
  if (!isClass(token) || isSchema(token) || scalarOf(token)) return undefined;
  return typeof token.name === 'string' && token.name ? token.name : 'Anonymous';
}

/** Returns the option `meta` of an object, or of the model that is the base of a family. */
function metaOf(token: Token, definition: Definition): Meta | undefined {
  const isFamily = definition.kind === 'choice' && definition.base === token;
  const own = isFamily ? ownDefinitionOf(ownKeyOf(token, true)) : definition;
  return own?.kind === 'object' ? own.meta : undefined;
}
