// Collects what is known about each variant of a choice (a `oneOf` or a class family) without running it, such as the
// classes that it builds. The writer of the choice uses this to work out which variant built a value.
import {
  createLazyResolver,
  tagPathOf,
  tokenOfStep,
  type ChoiceDefinition,
  type ObjectDefinition,
  type Resolver,
} from '../../core/definition';
import { isClass, isSchema, isTag } from '../../core/inspect';
import type { Class, Path, Tag, Token } from '../../core/types';
import { ignoreRejection, propertyOf } from '../../core/values';
import { prototypeOf } from '../../engine/call';
import { isLeftOut } from '../../queries/hidden';
import { readerOf, receiversOf } from '../../queries/receivers';
import { usesOf } from '../../queries/uses';
import { tagsByVariant } from '../variant-tags';
import { writeOnlyRestorer } from './hidden-entries';
import { dataAt, startsWith } from './json-data';
import type { Write, Writers } from './writing';

export interface Variant extends Products {
  readonly token: Token;
  readonly write: Write;
  /** The tags that select this variant. The list is empty for the fallback, which is built for an unknown tag. */
  readonly tags: readonly Tag[];
  /** The properties in which a built value keeps its tag, such as `kind` for `{ kind: field('type', String) }`. */
  readonly tagEntries: readonly string[];
  /**
   * Whether the variant has a property that is named like the tag's field, but may hold something other than this
   * variant's tag. For example, the tag is in `type`, and the variant has the entry `type: field('category', String)`.
   */
  readonly mayHoldOtherTag: boolean;
  /**
   * Whether the property that is named like the tag's field is a service or is write-only. Its value must then not be
   * copied into the data as the tag.
   */
  readonly hidesTag: boolean;
  readonly isService: boolean;
  /** Returns a copy of the data with the value's write-only fields added, for passing to the choice's `by` function. */
  readonly withWriteOnly: (data: unknown, value: unknown) => unknown;
}

interface Products {
  /** The classes that the variant is known to build, such as the class of a model. */
  readonly classes: readonly Class[];
  /** Whether the variant may also build values of no known class, as an `objectOf` or a schema does. */
  readonly hasUnnamedProducts: boolean;
  /** Whether some products come from a codec with an `encode`, and so may be of any class. */
  readonly encodes: boolean;
}

/**
 * Returns the variants in order of preference for writing. Numeric tags are taken to be version numbers, so those
 * variants come first, highest version first. The other tagged variants follow, and the fallback is last.
 */
export function variantsInOrder(choice: ChoiceDefinition, writers: Writers): Variant[] {
  const { resolver } = writers;
  const variantOf = (token: Token, tags: readonly Tag[]): Variant => {
    const reader = readerOf(token, resolver);
    const object = reader?.kind === 'object' ? reader : undefined;
    return {
      token,
      tags,
      write: writers.of(token),
      isService: reader?.kind === 'service',
      withWriteOnly: object ? writeOnlyRestorer(object, resolver) : (data) => data,
      ...productsOf(token, resolver, new Set()),
      ...tagEntriesOf(reader?.kind === 'parts' ? reader.object : object, choice, resolver),
    };
  };
  const tagged = Array.from(tagsByVariant(choice, resolver), ([token, tags]) => variantOf(token, tags));
  const versions = tagged.filter((variant) => Number.isFinite(versionOf(variant)));
  return [
    ...versions.sort((a, b) => versionOf(b) - versionOf(a)),
    ...tagged.filter((variant) => !Number.isFinite(versionOf(variant))),
    ...(choice.fallback ? [variantOf(choice.fallback, [])] : []),
  ];
}

/** Returns the tag in some data or in a built value, by reading the choice's `by` path or calling its `by` function. */
export function tagIn({ by }: ChoiceDefinition, data: unknown): unknown {
  if (typeof by !== 'function') return 'tag' in by ? undefined : dataAt(data, by);
  try {
    const tag = by(data as never);
    return ignoreRejection(tag) ? undefined : tag;
  } catch {
    // `by` was written for raw input, so it may throw when it gets a built value, which can have another shape.
    return undefined;
  }
}

/** Returns whether the value has one of the variant's tags in a property where that variant keeps its tag. */
export function holdsTagOf({ tagEntries, tags }: Variant, value: unknown): boolean {
  return tagEntries.some((name) => {
    const held = propertyOf(value, name);
    return isTag(held) && tags.some((tag) => String(tag) === String(held));
  });
}

function versionOf({ tags }: Variant): number {
  return Math.max(...tags.map((tag) => (/^\d+(\.\d+)?$/.test(String(tag)) ? Number(tag) : -Infinity)));
}

function productsOf(token: Token, resolver: Resolver, seen: Set<Token>): Products {
  const productsOfAll = (tokens: readonly (Token | undefined)[]): Products => {
    const all = tokens.map((each) => (each ? productsOf(each, resolver, seen) : unnamed(false)));
    return {
      classes: all.flatMap(({ classes }) => classes),
      hasUnnamedProducts: all.some(({ hasUnnamedProducts }) => hasUnnamedProducts),
      encodes: all.some(({ encodes }) => encodes),
    };
  };
  if (seen.has(token)) return productsOfAll([]);
  seen.add(token);
  for (const { token: each, definition } of receiversOf(token, resolver)) {
    if (prototypeOf(each) && isClass(each) && !isSchema(each))
      return { classes: [each], hasUnnamedProducts: false, encodes: false };
    if (definition.kind === 'parts' && definition.object.type)
      return { classes: [definition.object.type], hasUnnamedProducts: false, encodes: false };
    if (definition.kind === 'codec') return unnamed(!!definition.encode);
    if (definition.kind === 'attempt') break;
    if (definition.kind === 'field') return productsOfAll([definition.token]);
    if (definition.kind === 'pipe')
      return productsOfAll(definition.steps.slice(-1).map((step) => tokenOfStep(step, resolver)));
    if (definition.kind === 'choice')
      return productsOfAll(usesOf(definition, resolver, createLazyResolver()).map((use) => use.token));
  }
  return unnamed(false);
}

function unnamed(encodes: boolean): Products {
  return { classes: [], hasUnnamedProducts: true, encodes };
}

function tagEntriesOf(
  definition: ObjectDefinition | undefined,
  choice: ChoiceDefinition,
  resolver: Resolver,
): Pick<Variant, 'tagEntries' | 'mayHoldOtherTag' | 'hidesTag'> {
  const by = tagPathOf(choice);
  if (!by || !definition) return { tagEntries: [], mayHoldOtherTag: false, hidesTag: false };
  const isTagPath = (at: Path): boolean => at.length === by.length && startsWith(at, by);
  const tagEntries: string[] = [];
  let mayHoldOtherTag = false;
  for (const { name, token: entry } of definition.entries) {
    const source = resolver.resolve(entry).definition;
    const tagToken = source.kind === 'field' && isTagPath(source.at) ? source.token : undefined;
    if (tagToken) tagEntries.push(name);
    // This entry is named like the tag's field. It is sure to hold the input's tag only if it reads that field with a
    // scalar token such as `String`. A default or a schema could produce another variant's tag.
    if (name === String(by[0]))
      mayHoldOtherTag = !tagToken || resolver.resolve(tagToken).definition.kind !== 'scalar';
  }
  for (const { name, field } of definition.computed) {
    // A computed value that is named like the tag's field may hold the tag of any variant.
    if (name === String(by[0])) mayHoldOtherTag = true;
    else if (isTagPath([field])) tagEntries.push(name);
  }
  const hidesTag = definition.entries.some(
    (entry) => entry.name === String(by[0]) && isLeftOut(entry, resolver),
  );
  return { tagEntries, mayHoldOtherTag, hidesTag };
}
