// What the definitions tell about the variants of a choice: which values each variant can have built.
import {
  tokenOfStep,
  variantsOf,
  type ChoiceDefinition,
  type ObjectDefinition,
  type Resolver,
} from '../../core/definition';
import { isClass, isSchema, isTag } from '../../core/inspect';
import type { Class, Path, Tag, Token } from '../../core/types';
import { ignoreRejection, propertyOf } from '../../core/values';
import { prototypeOf } from '../../engine/call';
import { receiversOf } from '../receivers';
import { tagsByVariant } from '../variant-tags';
import { isLeftOut, writeOnlyRestorer } from './hidden-entries';
import { dataAt, startsWith } from './json-data';
import type { Writers } from './writers';
import type { Write } from './writing';

export interface Variant extends Products {
  readonly token: Token;
  readonly write: Write;
  /** Empty for a fallback. */
  readonly tags: readonly Tag[];
  /** The names of the entries that read the tag's field. */
  readonly tagEntries: readonly string[];
  /** Whether an entry has the name of the tag's field, but may hold something other than this variant's tag. */
  readonly mayHoldOtherTag: boolean;
  /** Whether a service or a write-only entry has the name of the tag's field, so that its value must not be written. */
  readonly hidesTag: boolean;
  readonly isService: boolean;
  /** Returns the variant's data with the value's write-only fields added back, as a build will get the data. */
  readonly withWriteOnly: (data: unknown, value: unknown) => unknown;
}

interface Products {
  /** The classes of the products, where the definitions name them. */
  readonly classes: readonly Class[];
  /** Whether some products have no class that the definitions name. */
  readonly hasUnnamedProducts: boolean;
  /** Whether some products come from a codec with an `encode`, and so may be of any class. */
  readonly encodes: boolean;
}

/**
 * Returns the variants in order of preference: numeric tags are versions, so the highest is first. The fallback is
 * last.
 */
export function variantsInOrder(choice: ChoiceDefinition, writers: Writers): Variant[] {
  const { resolver } = writers;
  const variantOf = (token: Token, tags: readonly Tag[]): Variant => {
    const reader = receiversOf(token, resolver).at(-1)?.definition;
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

/** Returns the tag that the choice finds in some data or in a product. */
export function tagIn({ by }: ChoiceDefinition, data: unknown): unknown {
  if (typeof by !== 'function') return dataAt(data, by);
  try {
    const tag = by(data as never);
    return ignoreRejection(tag) ? undefined : tag;
  } catch {
    // The function is written for input, and a product may have any other shape.
    return undefined;
  }
}

/** Returns whether an entry of the value that reads the tag's field has one of the variant's tags. */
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
    if (definition.kind === 'choice') {
      const variants = variantsOf(definition, resolver).map(([, variant]) => variant);
      return productsOfAll(definition.fallback ? [...variants, definition.fallback] : variants);
    }
  }
  return unnamed(false);
}

function unnamed(encodes: boolean): Products {
  return { classes: [], hasUnnamedProducts: true, encodes };
}

function tagEntriesOf(
  definition: ObjectDefinition | undefined,
  { by }: ChoiceDefinition,
  resolver: Resolver,
): Pick<Variant, 'tagEntries' | 'mayHoldOtherTag' | 'hidesTag'> {
  if (typeof by === 'function' || !definition)
    return { tagEntries: [], mayHoldOtherTag: false, hidesTag: false };
  const isTagPath = (at: Path): boolean => at.length === by.length && startsWith(at, by);
  const tagEntries: string[] = [];
  let mayHoldOtherTag = false;
  for (const { name, token: entry } of definition.entries) {
    const source = resolver.resolve(entry).definition;
    const tagToken = source.kind === 'field' && isTagPath(source.at) ? source.token : undefined;
    if (tagToken) tagEntries.push(name);
    // A scalar token keeps the tag of the input. A default or a schema may replace it with another variant's tag.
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
