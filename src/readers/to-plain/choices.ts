// The writer of `oneOf` and of families. It finds the variant by the value's class, or by the tag that it holds.
import { lazyOpener, type ChoiceDefinition, type Resolver } from '../../core/definition';
import { isClass, isSchema, isTag, nameOf } from '../../core/inspect';
import type { Class, Path, Tag, Token } from '../../core/types';
import { isObject, propertyOf } from '../../core/values';
import { prototypeOf } from '../../engine/call';
import { kindText, listText } from '../../errors/text';
import { receiversOf } from '../receivers';
import { usesOf } from '../uses';
import { tagsByVariant } from '../variant-tags';
import { dataAt, dataWith, isPiece, isSameData, merged } from './json-data';
import type { Writers } from './writers';
import { Unwritable, type Write, type Writing } from './writing';

interface Variant {
  readonly token: Token;
  /** A fallback has none. */
  readonly tags: readonly Tag[];
  readonly write: Write;
  /** The classes of its products, where the tokens tell them. */
  readonly classes: readonly Class[];
}

export function choiceWriter(choice: ChoiceDefinition, writers: Writers): Write {
  const { by } = choice;
  const { resolver } = writers;
  const variantOf = (token: Token, tags: readonly Tag[]): Variant => ({
    token,
    tags,
    write: writers.of(token),
    classes: classesOf(token, resolver, new Set()),
  });
  const tagged = Array.from(tagsByVariant(choice, resolver), ([token, tags]) => variantOf(token, tags));
  const fallback = choice.fallback && variantOf(choice.fallback, []);
  const all = fallback ? [...tagged, fallback] : tagged;
  const byTag = new Map(
    tagged.flatMap((variant) => variant.tags.map((tag) => [String(tag), variant] as const)),
  );
  const byPrototype = new Map(
    all.flatMap((variant) => variant.classes.map((type) => [type.prototype, variant] as const)).reverse(),
  );
  const sharesClasses = byPrototype.size < all.flatMap(({ classes }) => classes).length;
  const classless = all.filter(({ classes }) => !classes.length);

  const tagIn = (data: unknown): unknown =>
    typeof by === 'function' ? tagByFunction(by, data) : dataAt(data, by);
  const withTag = (tag: unknown): Variant | undefined => (isTag(tag) ? byTag.get(String(tag)) : undefined);

  /** Writes the value, and sees to it that the data chooses this variant again. */
  function writeAs(variant: Variant, value: unknown, writing: Writing): unknown {
    let data = variant.write(value, writing);
    const first = variant.tags[0];
    if (first !== undefined && tagIn(data) === first) return data;
    if (typeof by !== 'function' && (data === undefined || isPiece(data)) && tagIn(data) === undefined)
      data = merged(dataWith(by, variant.classes.length ? first : (tagIn(value) ?? first)), data);
    const chosen = withTag(tagIn(data)) ?? fallback;
    if (chosen?.token !== variant.token)
      writing.refuse(
        `what ${nameOf(variant.token)} writes has no tag that chooses it again. Correct the tag that the value holds`,
      );
    return data;
  }

  function ofClass(value: unknown, writing: Writing): Variant | undefined {
    if (!isObject(value)) return undefined;
    const own: unknown = Object.getPrototypeOf(value);
    for (let prototype = own; prototype; prototype = Object.getPrototypeOf(prototype)) {
      const variant = byPrototype.get(prototype);
      if (!variant) continue;
      if (prototype !== own) assertNoEntryIsLost(own, prototype, resolver, writing);
      const held = sharesClasses && typeof by !== 'function' ? withTag(tagIn(value)) : undefined;
      return held?.classes.some((type) => type.prototype === prototype) ? held : variant;
    }
    return undefined;
  }

  return (value, writing) => {
    const known = ofClass(value, writing) ?? withTag(tagIn(value));
    if (known && (typeof by !== 'function' || known.classes.length)) return writeAs(known, value, writing);
    // The value may hold its tag under another name, or a function may find it only in what is written.
    const candidates =
      typeof by === 'function'
        ? classless
        : classless.filter((variant) => variant === fallback || holdsTag(variant, by, value, resolver));
    let reason: unknown;
    for (const variant of new Set(known ? [known, ...candidates] : candidates)) {
      const data = writing.attempt(() => writeAs(variant, value, writing), value);
      if (!(data instanceof Unwritable)) return data;
      reason ??= data;
    }
    if (reason instanceof Unwritable) throw reason;
    const fix = classless.length
      ? 'A variant that is no class must hold its tag'
      : 'Give its class a tag, as with @variant';
    return writing.refuse(
      `${kindText(value)} is none of the variants ${listText(all.map(({ token }) => nameOf(token)))}. ${fix}`,
    );
  };
}

function tagByFunction(by: (input: never) => unknown, data: unknown): unknown {
  try {
    return by(data as never);
  } catch {
    // It is meant for input, and a product may be anything else.
    return undefined;
  }
}

function classesOf(token: Token, resolver: Resolver, seen: Set<Token>): Class[] {
  if (seen.has(token)) return [];
  seen.add(token);
  for (const { token: each, definition } of receiversOf(token, resolver)) {
    if (prototypeOf(each) && isClass(each) && !isSchema(each)) return [each];
    if (definition.kind === 'codec' || definition.kind === 'attempt') break;
    const inner =
      definition.kind === 'pipe'
        ? [definition.steps.at(-1)?.token]
        : ['field', 'choice'].includes(definition.kind)
          ? usesOf(definition, resolver, lazyOpener()).map((use) => use.token)
          : undefined;
    if (inner) return inner.flatMap((next) => (next ? classesOf(next, resolver, seen) : []));
  }
  return [];
}

/** Whether an entry that reads the tag's field has one of the variant's tags. */
function holdsTag({ token, tags }: Variant, at: Path, value: unknown, resolver: Resolver): boolean {
  const definition = receiversOf(token, resolver).at(-1)?.definition;
  return (definition?.kind === 'object' ? definition.entries : []).some((entry) => {
    const source = resolver.resolve(entry.token).definition;
    const held = propertyOf(value, entry.name);
    return (
      source.kind === 'field' &&
      isSameData(source.at, at) &&
      isTag(held) &&
      tags.some((tag) => String(tag) === String(held))
    );
  });
}

/** A model with no tag of its own can be written as its parent only if it adds no entry. */
function assertNoEntryIsLost(own: unknown, parent: unknown, resolver: Resolver, writing: Writing): void {
  const [type, variant] = [own, parent].map((prototype) => propertyOf(prototype, 'constructor'));
  const [sub, base] = [type, variant].map((each) =>
    isClass(each) ? resolver.resolve(each).definition : undefined,
  );
  if (sub?.kind === 'object' && base?.kind === 'object' && sub.entries.length > base.entries.length)
    writing.refuse(
      `${nameOf(type)} is no variant, and to write it as ${nameOf(variant)} would lose entries. Give it a tag of its own`,
    );
}
